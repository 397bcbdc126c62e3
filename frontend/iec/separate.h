// Separate compilation. An object has the code of its own POUs and the memory of its own globals. All else that a
// program needs (other data, the areas, start-up, tasks, dispatch) comes from the link, which translates every text.
#pragma once
#include "frontend/iec/unit.h"

// `declared` holds qualified Names.
void separate_note_names(const Compilation *compilation, const Decl *file, Map *declared);
// Takes out of `file` what is declared already.
void separate_drop_declared(const Compilation *compilation, Decl *file, const Map *declared);

// For a VAR_EXTERNAL whose global this object does not see. The link checks that there is one like it.
Variable *separate_assume_global(Unit *unit, const Variable *external);
// Once all is lowered: decides which module has what.
void separate_set_linkage(Unit *unit);

// ---- fingerprint.c

DeclarationVec separate_declarations(Unit *unit);
