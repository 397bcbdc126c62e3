// Output files that appear whole or not at all. Each is written under a temporary name, and all take their real names
// together once the run has succeeded. Temporary files are removed at exit, and on a signal that ends the process.
#pragma once
#include "support/diag.h"

// Each reports a failure through `diag`, and then returns NULL or false.

// Returns the name of an empty file that output_commit renames to `path`.
const char *output_reserve(Diagnostics *diag, const char *path);
// Reserves and fills it. "-" is standard output.
bool output_write(Diagnostics *diag, const char *path, Bytes content);
// Returns the name of a file with this content that lasts until the process ends.
const char *output_scratch(Diagnostics *diag, const char *suffix, Bytes content);
bool output_commit(Diagnostics *diag);
