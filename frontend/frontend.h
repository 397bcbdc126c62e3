// What every front end is given, and the table of languages.
#pragma once
#include "ir/ir.h"
#include "support/diag.h"
#include "support/name.h"

typedef enum { STANDARD_DEFAULT, STANDARD_IEC, STANDARD_CODESYS, STANDARD_OPENPCS } Standard;

typedef struct {
    Standard standard;
    bool has_checks;      // False with -fno-checks.
    bool traps_overflow;  // -ftrapv.
    bool is_one_object;   // -c or -S: other objects may call what this one defines, and define what it includes.
    bool is_separate;     // There are other objects, so no layout may depend on what this compilation happens to see.
    bool checks_only;     // -fsyntax-only: the module is thrown away.
    const char *on_fault; // What follows --on-fault=, or NULL.
    StringVec include_directories;
    StringVec definitions; // What follows each -D.
} FrontendOptions;

// A name at file level, on which all objects of a program must agree.
typedef struct {
    const char *kind, *name; // Such as "FUNCTION_BLOCK" and "Pump".
    uint64_t fingerprint;    // Of all that other code may rely on.
    bool is_defined;         // By one of the inputs.
    Span span;
} Declaration;

typedef VEC(Declaration) DeclarationVec;

// The text of a file, as an object of the link carries it.
typedef struct {
    const Source *source;
    StringVec definitions; // The object's -D.
    bool is_compiled;      // Otherwise the object only saw its declarations.
} LinkedSource;

// A front end reads `inputs` and fills `module`. It reports through `diag`; after an error the module is not used.
typedef struct {
    Arena *arena;
    NameTable *names;
    SourceSet *sources;
    Diagnostics *diag;
    const FrontendOptions *options;
    VEC(const Source *) inputs;     // Together they are one program. Only a link may have none.
    VEC(const Source *) neighbours; // Named with them under -c: their declarations are visible, but they get no code.
    IrModule *module;
    VEC(LinkedSource) linked; // Part of the program too, unless a file on disk declares the same.

    // A front end that compiles separately fills these.
    VEC(const Source *) included; // Every file that it has read from disk, and the neighbours.
    DeclarationVec declarations;  // Where `is_separate` is set.
} Compilation;

typedef struct {
    const char *name;      // After -x, or NULL.
    const char *extension; // With its dot, or NULL.
    void (*compile)(Compilation *compilation);
    Standard standard;                        // Unless -std names another.
    bool (*recognises)(const Source *source); // Claims a file by its content, whatever its name. May be NULL.
    // For -emit-mnemonics, or NULL: writes the program as a list, and returns the extension of such a file.
    const char *(*write_mnemonics)(Compilation *compilation, FILE *stream);
} Language;

// Each returns NULL where there is none.
const Language *language_at(size_t index);
const Language *language_named(const char *name);
const Language *language_of(const Source *source);
