// Keeps retentive data in the file of --retain. The thread that scans only copies it; another one encodes and writes.
#pragma once
#include "rtlib/options.h"

// Starts the controller: warm from the file, or cold if there is none. False after reporting why not.
bool plc_retain_start(const PlcOptions *options);
// Notes the data as it is now, unless a fault has left a scan unfinished.
void plc_retain_note(void);
// Saves what was last noted. False after reporting why not.
bool plc_retain_finish(void);
