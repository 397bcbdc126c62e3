plcc_target(cortex-m4f TRIPLE thumbv7em-unknown-none-eabihf PORT cortex-m POINTER_SIZE 4 BARE_METAL FEATURES -fp64
            CPUS cortex-m4 cortex-m7)
