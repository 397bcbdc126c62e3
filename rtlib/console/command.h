// The commands of scenarios and of --attach. docs/scenarios.md describes them.
#pragma once
#include "rtlib/console/words.h"
#include "rtlib/writer.h"

typedef struct {
    PlcWriter *output, *errors;
    const char *file;
    unsigned line;
    unsigned mismatch_count;
    bool has_ticked;
} PlcConsole;

// `line` is as plc_lines_next gives it. False after reporting that it is malformed.
bool plc_command_run(PlcConsole *console, PlcWord line);
