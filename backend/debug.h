// What the two halves of the debug information share: code and variables (debug.c), and types (debug_types.c).
#pragma once
#include "backend/emitter.h"
#include "support/name.h"

#include <llvm-c/DebugInfo.h>

// A variable at a fixed place, which is given its address after the optimiser has run.
typedef struct {
    LLVMMetadataRef description;
    const char *holder; // The symbol that it lies in.
    uint32_t offset;
} DebugGlobal;

typedef struct DebugInfo {
    LLVMDIBuilderRef builder;
    LLVMMetadataRef unit, main_file;
    const char *directory;
    Map files; // From Source.
    Map types; // From IrType.
    NameTable *names;
    Map name_counts;     // From a Name: how many globals and members of programs have it.
    Map is_global_field; // Members of programs that are described as globals.
    VEC(DebugGlobal) globals;

    // The function at hand. `function` is NULL for one that a debugger should step over.
    const IrFunction *function;
    LLVMMetadataRef subprogram, scope;
    bool is_in_prologue;
    LLVMValueRef result_slot, step_slot;
    Map result_scopes; // From the type of the current result.
} DebugInfo;

LLVMMetadataRef debug_type(Emitter *emitter, const IrType *type);
