// Records every variable, and the addresses that the program uses, as a value change dump (IEEE 1364).
#pragma once
#include <stdbool.h>

// These two give false after reporting why.
bool plc_trace_start(const char *path);
bool plc_trace_finish(void);
// Records what has changed. In real time it never waits for the file: it leaves a sample out instead.
void plc_trace_sample(void);
