// A driver whose input counts its own reads, and which logs each change of its output.
#include "rtlib/driver.h"

#include <stdio.h>

typedef struct {
    PlcChannel *input, *output;
    uint64_t reads, shown;
} Bench;

static const char *configure(void *state, const char *key, const char *value) {
    Bench *bench = state;
    return key[0] == 'i' ? plc_channel_open(&bench->input, PLC_INPUT, value)
                         : plc_channel_open(&bench->output, PLC_OUTPUT, value);
}

static const char *read_input(void *state) {
    Bench *bench = state;
    plc_channel_set(bench->input, 0, ++bench->reads);
    return NULL;
}

static const char *write_output(void *state) {
    Bench *bench = state;
    uint64_t value = plc_channel_get(bench->output, 0);
    if (value != bench->shown) dprintf(2, "output %d\n", (int)value);
    bench->shown = value;
    return NULL;
}

PLC_DRIVER(bench) = {
    .name = "bench", .state_size = sizeof(Bench), .configure = configure, .read = read_input, .write = write_output};
