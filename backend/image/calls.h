// Each function's frame and calls, read from the machine code of an executable. So libraries are covered too.
#pragma once
#include "backend/image/disassemble.h"

typedef struct Routine Routine;

typedef struct {
    Routine *callee;
    bool is_jump;
} Call;

struct Routine {
    const ElfSymbol *symbol;
    uint32_t index;
    uint64_t frame; // All that it can take from the stack, with the return address.
    VEC(Call) calls;
    VEC(Routine *) mentioned; // Those whose addresses lie among its constants.
    bool calls_indirectly, has_variable_frame, has_unknown_code;
    bool is_read;
};

typedef struct {
    const Elf *elf;
    Disassembler *disassembler;
    Routine *routines; // As in elf->functions.
} CallGraph;

CallGraph calls_open(const Elf *elf, const BackendOptions *options);
void calls_close(CallGraph *graph);
// Fills in the routine on first use, and returns it.
Routine *calls_read(CallGraph *graph, Routine *routine);
// Each returns NULL where there is none.
Routine *calls_named(CallGraph *graph, const char *symbol);
// The Thumb function that the word at `bytes` points to.
Routine *calls_pointed_to(CallGraph *graph, const char *bytes);
