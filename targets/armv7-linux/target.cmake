# Without NEON, which not every ARMv7 has and which flushes small floats to zero.
plcc_target(armv7-linux TRIPLE armv7-unknown-linux-gnueabihf PORT linux POINTER_SIZE 4 FEATURES +vfp3d16,-d32,-neon
            C_FLAGS -mfpu=vfpv3-d16
            CPUS generic cortex-a5 cortex-a7 cortex-a8 cortex-a9 cortex-a15 cortex-a17 cortex-a53 cortex-a72)
