// Interned identifiers. PLC names ignore letter case: `Motor` and `MOTOR` are one Name, compared with ==.
#pragma once
#include "support/arena.h"

typedef struct Name {
    struct Name *next; // In its hash bucket.
    uint32_t hash, length;
    char upper[]; // The spelling in capitals.
} Name;

typedef struct NameTable NameTable;

// The table and its names live exactly as long as `arena`.
NameTable *name_table_new(Arena *arena);
// Returns the one Name for `text`, which is copied and need not end in NUL. Never returns NULL.
const Name *name_intern(NameTable *table, const char *text, size_t length);
const Name *name_of(NameTable *table, const char *text);
// Whether `text` has been interned. It is not, by asking.
bool name_is_known(const NameTable *table, const char *text);
// Whether `name` is `upper`, which is given in capitals.
bool name_is(const Name *name, const char *upper);

// Finds the likeliest meaning of a misspelt word: offer it each candidate, then read `best`.
typedef struct {
    const char *misspelt;
    const char *best; // NULL while nothing is close.
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
// "; did you mean 'x'?", or "" where nothing is close.
const char *suggestion_hint(Arena *arena, const Suggestion *suggestion);
