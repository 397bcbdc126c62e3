// What a scenario and a run in real time have in common: the start and the end, with the files that they keep.
#pragma once
#include "rtlib/host.h"

// Starts the controller. False after reporting why it cannot.
bool plc_session_begin(const PlcOptions *options);
// False after reporting what could not be written.
bool plc_session_end(void);
// Ticks in real time until `--scans` is reached or `*stop_signals` is not 0, then stops in order. `between_ticks` may
// be NULL. Gives the exit status.
int plc_session_run(const PlcOptions *options, const volatile int *stop_signals, void (*between_ticks)(void));
