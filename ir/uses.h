// What the source calls each place, and where the code reads and writes it.
#pragma once
#include "ir/place.h"

typedef enum { IR_USE_READ, IR_USE_WRITE, IR_USE_CALL, IR_USE_ADDRESS, IR_USE_KIND_COUNT } IrUseKind;

typedef struct {
    IrUseKind kind;
    Span span;
} IrUse;

typedef struct {
    const char *name;     // A path such as `main.timer.Q`, or NULL for a bare address.
    const char *address;  // In the dialect's spelling, or NULL.
    const IrPlace *place; // Of the first use.
    VEC(IrUse) uses;
} IrSubject;

typedef VEC(IrSubject *) IrSubjectVec;

// Whether `span` lies in a file of the user's.
bool ir_is_users_text(const IrModule *module, Span span);
// Whether the function's body was written by the user, and not made up by a front end to start or tend the program.
bool ir_is_users_function(const IrModule *module, const IrFunction *function);
// The address at which a place in an area starts, or NULL where the dialect has none for it.
const char *ir_address_spelling(const IrModule *module, const IrPlace *place);
// Such as `ARRAY [1..3] OF INT`.
const char *ir_type_spelling(Arena *arena, const IrType *type);
// Every variable, address and function that the user's code touches, sorted by name. Needs a module that is not split.
IrSubjectVec ir_find_uses(const IrModule *module);
