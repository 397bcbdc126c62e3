// The controller's command line.
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { PLC_EXIT_SUCCESS, PLC_EXIT_MISMATCH, PLC_EXIT_BAD_INPUT, PLC_EXIT_FAULT };

// What was not given is 0 or NULL.
typedef struct {
    int64_t cycle_ns, watchdog_ns, retain_age_ns;
    uint64_t scans, priority;
    const char *scenario, *retain, *config, *modbus, *control, *trace, *attach;
    bool has_scans, wants_stats, wants_help;
} PlcOptions;

extern const char plc_usage[];

// Gives the reason for refusing them, or NULL.
const char *plc_options_parse(PlcOptions *options, int count, char **arguments);
// Sets what a key of the configuration file's [controller] section stands for.
const char *plc_options_configure(PlcOptions *options, const char *key, const char *value);
// Takes from `defaults` what `options` leaves open.
void plc_options_complete(PlcOptions *options, const PlcOptions *defaults);
