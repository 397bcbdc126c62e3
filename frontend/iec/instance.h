// The instances of programs: configuration.c makes them and their tasks, and start.c initialises them.
#pragma once
#include "frontend/iec/lower.h"

typedef struct Instance {
    Pou *program;
    const IrPlace *place;
    const char *name;
    Decl *decl, *resource; // NULL for one that no CONFIGURATION declares.
    Scope *scope;
    bool has_task;
    StmtVec before, after; // Copies of bits that VAR_CONFIG gives an address.
} Instance;

Operand instance_operand(Unit *unit, const Instance *instance, Span span);
Scope *resource_scope(Unit *unit, const Decl *resource);

// Begins the function that gives all data its initial values, and applies VAR_CONFIG.
Context start_begin(Unit *unit);
// Ends it, once no more code can follow.
void start_finish(Context *context);
