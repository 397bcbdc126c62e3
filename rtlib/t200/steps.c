#include "rtlib/t200/system.h"

enum { CHAIN_COUNT = 256, STEPS_PER_CHAIN = 16 };

void plc_t200_initialise_steps(uint8_t *steps) {
    for (uint32_t i = 0; i < CHAIN_COUNT * STEPS_PER_CHAIN; i++) steps[i] = i % STEPS_PER_CHAIN == 0;
}
