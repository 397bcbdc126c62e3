plcc_target(cortex-m4f TRIPLE thumbv7em-unknown-none-eabihf PORT cortex-m POINTER_SIZE 4 BARE_METAL FEATURES -fp64
            C_FLAGS -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 MULTILIB thumb/v7e-m+fp/hard
            CPUS cortex-m4 cortex-m7)
