#include "frontend/t200/reader.h"

#include <ctype.h>
#include <string.h>

#define NO_BREAK_SPACE "\u00A0"

// The source's text ends in a newline and a NUL, so a walk along a line needs no other bound.
static const char *text_at(const T200Reader *reader, uint32_t position) {
    return reader->source->text + (position - reader->source->base);
}

static Span span_of(const T200Reader *reader, const char *begin, const char *end) {
    const Source *source = reader->source;
    return (Span){source->base + (uint32_t)(begin - source->text), source->base + (uint32_t)(end - source->text)};
}

static size_t blank_size(const char *at) {
    if (*at && strchr(" \t\f\v", *at)) return 1;
    return strncmp(at, NO_BREAK_SPACE, 2) == 0 ? 2 : 0;
}

static const char *skip_blanks(const char *at) {
    while (blank_size(at)) at += blank_size(at);
    return at;
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static bool is_letter(const char *at) {
    return isalpha((unsigned char)*at) || (*at & 0x80 && !blank_size(at));
}

static Bytes letters_at(const char *at) {
    size_t size = 0;
    while (is_letter(at + size)) size++;
    return (Bytes){at, size};
}

// Reads the digits at `*at`, and moves past them. The value goes no higher than `limit`.
static int64_t read_digits(const char **at, int base, int64_t limit) {
    int64_t value = 0;
    for (; base == 16 ? isxdigit((unsigned char)**at) : is_digit(**at); ++*at) {
        value = value * base + (is_digit(**at) ? **at - '0' : toupper(**at) - 'A' + 10);
        if (value > limit) value = limit;
    }
    return value;
}

// The quotes, dashes and signs that a word processor puts in the place of ASCII.
static bool report_typography(T200Reader *reader, const char *begin, const char *last) {
    for (const char *at = begin; at <= last; at++) {
        size_t size = *at == '\xE2' ? 3 : strncmp(at, "\u00B4", 2) == 0 ? 2 : 0;
        if (!size) continue;
        syntax_report_stray(reader->diag, span_of(reader, at, at + size));
        return true;
    }
    return false;
}

void t200_report_malformed(T200Reader *reader, Span span, const char *wanted) {
    if (!report_typography(reader, text_at(reader, span.begin), skip_blanks(text_at(reader, span.end))))
        diag_error(reader->diag, span, "expected %s, not '%.40s'", wanted,
                   source_spelling(reader->diag->sources, span));
}

bool t200_read_address(T200Reader *reader, Span span, T200Operand *operand) {
    const char *at = text_at(reader, span.begin);
    Bytes letters = letters_at(at);
    letters.size += at[letters.size] == '\'';
    *operand = (T200Operand){.span = span};
    if (!t200_class_named(letters, &operand->kind)) internal_error("the T200 scanner and its table of operands differ");

    at = skip_blanks(at + letters.size);
    bool is_io = t200_class_is_io(operand->kind);
    operand->number = (uint16_t)read_digits(&at, 10, UINT16_MAX);
    if (is_io && at[0] == '.' && is_digit(at[1])) {
        at++;
        operand->line = operand->number;
        operand->number = (uint16_t)read_digits(&at, 10, UINT16_MAX);
    }
    if (at[0] == ',' && is_digit(at[1])) {
        at++;
        operand->channel = (uint16_t)read_digits(&at, 10, UINT16_MAX);
        reader->address = *operand;
        reader->has_address = true;
        if (at == text_at(reader, span.end)) return true;
    }
    const char *example = t200_address_spelling(reader->diag->sources->arena, &(T200Operand){.kind = operand->kind});
    t200_report_malformed(reader, span, arena_format(reader->diag->sources->arena, "an address such as %s", example));
    return false;
}

bool t200_read_constant(T200Reader *reader, Span span, T200Operand *operand) {
    const char *at = text_at(reader, span.begin);
    if (*at == '#') at = skip_blanks(at + 1);
    *operand = (T200Operand){.span = span};
    if (!t200_class_named((Bytes){(char[]){'#', *at}, 2}, &operand->kind))
        internal_error("the T200 scanner and its table of constants differ");

    at = skip_blanks(at + 1);
    bool is_negative = *at == '-';
    if (is_negative || *at == '+') at = skip_blanks(at + 1);
    int64_t magnitude = read_digits(&at, operand->kind == T200_HEX_CONSTANT ? 16 : 10, UINT32_MAX);
    operand->value = is_negative ? -magnitude : magnitude;
    if (at == text_at(reader, span.end)) return true;
    t200_report_malformed(reader, span, "a whole number");
    return false;
}

uint32_t t200_read_number(const T200Reader *reader, Span span) {
    const char *at = text_at(reader, span.begin);
    while (!is_digit(*at)) at++;
    return (uint32_t)read_digits(&at, 10, UINT32_MAX);
}

const T200BlockName *t200_read_block_name(const T200Reader *reader, Span span) {
    const Compilation *compilation = reader->program->compilation;
    const char *at = text_at(reader, span.begin), *rest = skip_blanks(at + 2);
    T200BlockKind kind = (T200BlockKind)(t200_block_type_named((Bytes){at, 2}) - t200_block_types);
    T200BlockName *block = ARENA_MAKE(compilation->arena, T200BlockName, .kind = kind, .span = span);
    if (kind == T200_LIBRARY)
        block->name = name_intern(compilation->names, rest, (size_t)(text_at(reader, span.end) - rest));
    else
        block->number = t200_read_number(reader, span);
    return block;
}

static bool is_one_of(Bytes letters, const char *const *words) {
    for (; *words; words++)
        if (strlen(*words) == letters.size && strncasecmp(*words, letters.bytes, letters.size) == 0) return true;
    return false;
}

static bool is_command_word(Bytes letters) {
    return t200_command_named(letters) || is_one_of(letters, (const char *[]){"NSPM", "PBAB", "PBTB", "PBIB", NULL});
}

static bool starts_command(const char *at) {
    if (*at != '!' && *at != '=') return false;
    Bytes letters = letters_at(skip_blanks(at + 1));
    if (is_one_of(letters, (const char *[]){"N", NULL})) letters = letters_at(skip_blanks(letters.bytes + 1));
    return is_command_word(letters);
}

// Returns NULL, or what makes a remark look like an instruction.
static const char *instruction_in(const char *begin, const char *end) {
    Bytes letters = letters_at(begin);
    T200ClassKind kind;
    if (t200_class_named(letters, &kind)) return "starts like an operand";
    if (is_command_word(letters) || is_one_of(letters, (const char *[]){"N", "R", "AB", "FB", "ISCH", NULL}))
        return "starts like part of an instruction";
    for (const char *at = begin + 1; at < end; at++) {
        if (*at == '#') return "seems to hold a constant";
        if (*at == ',' && is_digit(at[-1]) && is_digit(at[1])) return "seems to hold an address";
        if (starts_command(at)) return "seems to hold a command";
    }
    return NULL;
}

static bool follows_blank(const char *at) {
    return strchr(" \t\f\v", at[-1]) || (at[-1] == NO_BREAK_SPACE[1] && at[-2] == NO_BREAK_SPACE[0]);
}

bool t200_read_remark(T200Reader *reader, Span span) {
    const char *begin = text_at(reader, span.begin), *problem = instruction_in(begin, text_at(reader, span.end));
    bool is_in_place = reader->is_listing ? reader->row_numbers < 2 : reader->has_instruction && follows_blank(begin);
    if (is_in_place && !problem) return true;
    if (report_typography(reader, begin, begin)) return false;
    if (is_in_place)
        diag_error(reader->diag, span, "this remark %s; mend the instruction, or put ';' before the remark", problem);
    else if (reader->has_instruction)
        diag_error(reader->diag, span, "a blank must stand between an instruction and a remark");
    else if (reader->is_listing)
        diag_error(reader->diag, span, "a row with a word number must hold an instruction, and this is none");
    else
        diag_error(reader->diag, span, "this is no T200 instruction; a line of text needs ';' before it");
    return false;
}

void t200_read_row_text(T200Reader *reader, Span span) {
    if (!reader->has_address) return;
    const char *begin = skip_blanks(text_at(reader, span.begin)), *end = begin;
    bool has_letter = false, has_lower_case = false;
    for (; *end != '\n' && *end != ';' && !blank_size(end); end++) {
        if (strchr("=,#$", *end) || iscntrl((unsigned char)*end)) return; // A scenario could not say that name.
        has_letter |= is_letter(end);
        has_lower_case |= islower((unsigned char)*end) != 0;
    }
    if (!has_letter) return;

    const char *next = skip_blanks(end);
    bool stands_apart = *next == '\n' || *next == ';' || *end == '\t' || next > end + blank_size(end);
    Arena *arena = reader->program->compilation->arena;
    VEC_PUSH(arena, reader->program->symbols,
             ARENA_MAKE(arena, T200Symbol, reader->address, arena_copy(arena, begin, (size_t)(end - begin)),
                        span_of(reader, begin, end), 2 * !has_lower_case + stands_apart));
}

bool t200_append(T200Reader *reader, Span span, T200Instruction instruction) {
    T200Program *program = reader->program;
    Arena *arena = program->compilation->arena;
    instruction.span = span;
    reader->has_failed |= instruction.kind == T200_INVALID;
    VEC_PUSH(arena, program->instructions, arena_copy(arena, &instruction, sizeof instruction));
    if (program->instructions.count <= T200_MAX_INSTRUCTIONS) return true;
    diag_error(reader->diag, span, "the program is longer than the limit of %d instructions", T200_MAX_INSTRUCTIONS);
    return false;
}
