// A driver of one's own: a water tank with a heater, which exists only in this file.
// docs/drivers.md tells how to build it, and what each callback may do.
#include "rtlib/driver.h"

#include <string.h>

typedef struct {
    PlcChannel *heater, *temperature;
    int tenths; // Of a degree.
} Tank;

static const char *configure(void *state, const char *key, const char *value) {
    Tank *tank = state;
    if (strcmp(key, "heater") == 0) return plc_channel_open(&tank->heater, PLC_OUTPUT, value);
    if (strcmp(key, "temperature") == 0) return plc_channel_open(&tank->temperature, PLC_INPUT, value);
    return plc_unknown_key(key);
}

static const char *check(void *state) {
    const Tank *tank = state;
    return tank->heater && tank->temperature ? NULL : "this section needs 'heater' and 'temperature'";
}

static const char *read_sensor(void *state) {
    Tank *tank = state;
    plc_channel_set(tank->temperature, 0, (uint64_t)tank->tenths);
    return tank->tenths < 1000 ? NULL : "the tank has boiled dry";
}

static const char *write_heater(void *state) {
    Tank *tank = state;
    if (plc_channel_get(tank->heater, 0))
        tank->tenths += 2;
    else if (tank->tenths > 0)
        tank->tenths--;
    return NULL;
}

PLC_DRIVER(simulated_tank) = {
    .name = "simulated-tank",
    .state_size = sizeof(Tank),
    .configure = configure,
    .check = check,
    .read = read_sensor,
    .write = write_heater,
};
