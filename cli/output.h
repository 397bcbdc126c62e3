// Output files that appear whole or not at all. Each is written under a temporary name, and all take their real names
// together once the run has succeeded. Temporary files are removed at exit, and on a signal that ends the process.
#pragma once
#include "support/diag.h"

#include <sys/types.h>

// Each reports a failure through `diag`, and then returns NULL or false.

// Writes a file that output_commit renames to `path`. "-" is standard output.
bool output_write(Diagnostics *diag, const char *path, Bytes content);
bool output_write_executable(Diagnostics *diag, const char *path, Bytes content);
// Returns the name of a file with this content that lasts until the process ends.
const char *output_scratch(Diagnostics *diag, const char *suffix, Bytes content);
// Refuses to replace any of `inputs`.
bool output_commit(Diagnostics *diag, StringVec inputs);
// A signal that ends plcc ends this process first. 0 is none.
void output_set_child(pid_t process);

// A stream that collects text in memory.
typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} Printing;

FILE *printing_begin(Printing *printing);
Bytes printing_end(Arena *arena, Printing *printing);
