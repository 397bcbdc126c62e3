// The link step: runs ld.lld on a program's objects and its target's runtime.
#pragma once
#include "backend/target.h"
#include "support/diag.h"

typedef struct {
    const Target *target;
    StringVec inputs; // Objects, archives, -lNAME and -LDIR, in order.
    const char *output;
    bool uses_semihosting;
    bool is_verbose; // Prints the linker's command line.
} LinkJob;

// Reports through `diag`. The caller removes the output after a failure.
bool link_program(Arena *arena, Diagnostics *diag, const LinkJob *job);
