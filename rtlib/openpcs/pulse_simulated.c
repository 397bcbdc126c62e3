// The pulse generators of a scenario: $pulse0 to $pulse3.
#include "rtlib/openpcs/pulse.h"

#include <string.h>

static PlcGenerator generators[PLC_PULSE_CHANNELS];

static PlcGenerator *acquire(uint32_t channel) {
    plc_generator_advance(&generators[channel], plc_clock[PLC_CLOCK_NOW_NS]);
    return &generators[channel];
}

static void reset(uint32_t channel) {
    memset(&generators[channel], 0, sizeof generators[channel]);
}

static void do_nothing(uint32_t channel) {
    (void)channel;
}

const PlcPulseDevice plc_simulated_pulses = {acquire, do_nothing, reset, do_nothing};

static PlcValue get_count(uint32_t channel) {
    return (PlcValue){.number = (int64_t)acquire(channel)->periods_begun};
}

static PlcValue get_output(uint32_t channel) {
    return (PlcValue){.number = plc_generator_level(acquire(channel))};
}

PLC_PROBES(pulse_probes) = {
    {"pulse", "count", PLC_PULSE_CHANNELS, PLC_PROBE_INTEGER, .get = get_count},
    {"pulse", "output", PLC_PULSE_CHANNELS, PLC_PROBE_BOOL, .get = get_output},
};
