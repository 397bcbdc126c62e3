// The objects and archives of a link: which of them take part, and whether they agree with each other and with the
// sources. Every failure is reported through `diag`.
#pragma once
#include "backend/image/elf.h"
#include "cli/manifest.h"
#include "cli/options.h"
#include "support/map.h"

typedef struct {
    const char *name; // An archive's member is `archive(member)`.
    const Elf *elf;
    VEC(Manifest) manifests; // None where another compiler made it.
    bool is_member, is_chosen;
} Object;

typedef struct {
    Arena *arena;
    Diagnostics *diag;
    const Options *options;
    NameTable *names;
    StringVec paths; // Of all files read.
    VEC(Object *) all;
    VEC(Object *) chosen;
    Map member_defining;      // From a Name.
    Map claims;               // From a Name: the first that was said about it.
    const Object *leader;     // The first of plcc's own.
    const Object *controller; // One that is a whole program by itself.
    bool defines_main;        // C code has taken the place of the controller's main function.
    bool is_called_from_c;
} Objects;

// Reads the link inputs, and chooses the objects, and the archive members that they need.
Objects *objects_open(Arena *arena, Diagnostics *diag, const Options *options);
// Chooses the members that define any of these. Returns whether there were some.
bool objects_choose_for(Objects *objects, DeclarationVec declarations);
// Compares the chosen objects with the declarations of the whole program.
void objects_check_against(Objects *objects, DeclarationVec declarations);
// Makes imports of the module's functions and globals that the chosen objects define.
void objects_leave_out(const Objects *objects, IrModule *module);
// Returns NULL for a name that no object declares.
const Declaration *objects_declaration(const Objects *objects, const char *name);
