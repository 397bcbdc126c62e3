plcc_target(cortex-m3 TRIPLE thumbv7m-unknown-none-eabi PORT cortex-m POINTER_SIZE 4 BARE_METAL FEATURES +soft-float
            CPUS cortex-m3 cortex-m4 cortex-m7)
