// What a scenario and a run in real time have in common: the start and the end, with the files that they keep.
#pragma once
#include "rtlib/host.h"

// Starts the controller. `options` lasts. False after reporting why it cannot.
bool plc_session_begin(const PlcOptions *options);
// Ticks on the virtual clock.
void plc_session_simulate(uint64_t tick_count);
// Ticks in real time until `--scans` is reached or `*stop_signals` is not 0, then stops in order.
void plc_session_run(const volatile int *stop_signals);
// Has the retentive data and the trace take note of memory as it is now.
void plc_session_record(void);
// False after reporting what could not be written.
bool plc_session_end(void);
// Ends a session in real time, and gives its exit status.
int plc_session_status(void);
