// A printout as one endless sheet: without its page headers, footers and blank lines, and drawn in ASCII.
#pragma once
#include "frontend/ge/program.h"

// Stands for a character beyond ASCII that draws nothing.
enum { GE_FOREIGN = '\x7F' };

typedef struct {
    const char *text; // One byte a column, without blanks at the end.
    uint32_t length;
    const char *raw; // The same line in the source.
    uint32_t position;
    uint32_t lost_page; // The page that should have come just before this line, or 0.
} GeLine;

typedef struct {
    VEC(GeLine) lines;
    const GeFamily *family; // NULL where no page header tells.
} GeSheet;

GeSheet ge_sheet_read(Arena *arena, const Source *source);
bool ge_sheet_starts_with_header(const Source *source);

// Columns count from 1.
static inline char ge_line_at(const GeLine *line, uint32_t column) {
    return (char)(column - 1 < line->length ? line->text[column - 1] : ' ');
}

// The rest of the line from that column on.
static inline const char *ge_line_from(const GeLine *line, uint32_t column) {
    return column - 1 < line->length ? line->text + column - 1 : "";
}

static inline bool ge_line_has_rail(const GeLine *line) {
    return *line->text == '|' || *line->text == '+' || *line->text == '*';
}

Span ge_line_span(const GeLine *line, uint32_t first, uint32_t last);
// What stands from column `first` to `last`, as the source spells it, without blanks around it. It may be empty.
GeWord ge_line_word(Arena *arena, const GeLine *line, uint32_t first, uint32_t last);
