plcc_target(cortex-m3 TRIPLE thumbv7m-unknown-none-eabi PORT cortex-m POINTER_SIZE 4 BARE_METAL FEATURES +soft-float
            C_FLAGS -mcpu=cortex-m3 -mfloat-abi=soft MULTILIB thumb/v7-m/nofp
            CPUS cortex-m3 cortex-m4 cortex-m7)
