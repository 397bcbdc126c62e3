// The command line.
#pragma once
#include "backend/backend.h"
#include "frontend/frontend.h"

// What a run produces. Where options name several, the earliest in this list counts, as with gcc.
typedef enum {
    GOAL_DEPENDENCIES,
    GOAL_CHECK,
    GOAL_MNEMONICS,
    GOAL_IR,
    GOAL_LLVM_IR,
    GOAL_ASSEMBLY,
    GOAL_OBJECT,
    GOAL_PROGRAM
} Goal;

typedef struct {
    const char *path;
    const Language *language; // From -x, or NULL.
} InputFile;

typedef struct {
    bool is_wanted, has_phony_targets;
    const char *path;
    StringVec targets, quoted_targets;
} DependOptions;

typedef struct {
    Goal goal;
    const char *output;
    VEC(InputFile) sources;
    StringVec link_inputs; // Objects, archives, -lNAME and -LDIR, in order.
    StringVec linker_options;
    const char *linker, *linker_script, *output_format;
    const char *listing, *memory_report, *header; // Paths, or NULL.
    DependOptions depend;
    bool is_partial_link, recompiles_objects;
    FrontendOptions frontend;
    BackendOptions backend;
    bool has_standard; // Whether -std was given.
    bool uses_semihosting, is_verbose;
    bool is_answered; // --help or its kin was all that was asked.
} Options;

// Reports mistakes through `diag`, which also takes the warning options and the input character set.
Options options_parse(Arena *arena, Diagnostics *diag, int count, char **arguments);
// "-std=codesys", or "the default mode".
const char *options_mode_name(Standard standard);
