// Source files and positions in them. Every dialect reads its text through here, so a scanner sees only UTF-8 with
// LF line ends, no byte-order mark, no NUL, no final Ctrl-Z, and a newline at the end.
#pragma once
#include "support/charset.h"
#include "support/vec.h"

enum { SOURCE_MAX_BYTES = 64 * 1024 * 1024 };

// A stretch of text. The files of a SourceSet are numbered through, byte by byte, from 1; a zeroed Span is nowhere.
typedef struct {
    uint32_t begin, end;
} Span;

typedef struct {
    const char *path;
    const char *text;
    uint32_t size;
    uint32_t base;           // The position of text[0].
    bool is_builtin;         // Part of plcc: no file on the user's disk.
    bool spells_replacement; // The file itself holds U+FFFD, where some other tool lost a character.
    VEC(uint32_t) line_starts;
} Source;

typedef struct {
    Arena *arena;
    const char *charset; // -finput-charset, or NULL.
    VEC(Source *) files;
} SourceSet;

typedef struct {
    const Source *source; // NULL for nowhere.
    uint32_t line;        // From 1.
    uint32_t column;      // From 1, in characters.
} Position;

// Reads and decodes a file. On failure returns NULL and sets `*problem`.
Source *source_load(SourceSet *set, const char *path, const char **problem);
// The same for the bytes of a file that has been read already. `charset` is as for charset_detect.
Source *source_add(SourceSet *set, const char *path, Bytes content, const char *charset, const char **problem);

Position source_position(const SourceSet *set, Span span);
// The same without the column, whose cost grows with the line's length.
Position source_line_of(const SourceSet *set, Span span);
// A line without its newline; it does not end in NUL.
Bytes source_line_text(const Source *source, uint32_t line);
// A copy of the text under `span`.
const char *source_spelling(const SourceSet *set, Span span);

static inline Span span_join(Span first, Span last) {
    return (Span){first.begin, last.end};
}
