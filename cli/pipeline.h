// One run of the compiler: sources to IR, IR to code, and code to a program.
#pragma once
#include "cli/options.h"

// Has failed, and written nothing, if it leaves an error in `diag`.
void pipeline_run(Arena *arena, Diagnostics *diag, const Options *options);
