// Literals (manual 6.2) and addresses in flag memory (6.4).
#include "frontend/winfact/program.h"
#include "ir/place.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// Beyond every integer type, and small enough to be multiplied by a day's milliseconds.
#define HUGE_NUMBER ((WideInt)1 << 96)

typedef struct {
    AwlProgram *program;
    Span span;
    const char *spelling;
} Literal;

static const AwlConstant no_constant = {.type = AWL_NO_TYPE};

static AwlConstant malformed(const Literal *literal, const char *reason) {
    awl_error(literal->program, AWL_BAD_LITERAL, literal->span, "cannot read the literal '%s': %s", literal->spelling,
              reason);
    return no_constant;
}

static AwlConstant out_of_range(const Literal *literal, AwlType type) {
    awl_error(literal->program, AWL_OUT_OF_RANGE, literal->span, "%s is outside the range of %s", literal->spelling,
              awl_type_name(type));
    return no_constant;
}

static AwlConstant integer_constant(const Literal *literal, AwlType type, WideInt value) {
    if (value < ir_scalar_min(awl_scalar(type)) || value > ir_scalar_max(awl_scalar(type)))
        return out_of_range(literal, type);
    return (AwlConstant){.type = type, .integer = (int64_t)value};
}

// Returns false where `*text` does not start with a digit of the base.
static bool read_digits(const char **text, int base, WideInt *value) {
    const char *start = *text;
    for (*value = 0; isxdigit((unsigned char)**text); ++*text) {
        int digit = isdigit((unsigned char)**text) ? **text - '0' : tolower((unsigned char)**text) - 'a' + 10;
        if (digit >= base) break;
        if (*value < HUGE_NUMBER) *value = *value * base + digit;
    }
    return *text > start;
}

static int read_sign(const char **text) {
    if (**text != '+' && **text != '-') return 1;
    return *(*text)++ == '-' ? -1 : 1;
}

static AwlConstant read_time(const Literal *literal, const char *text) {
    static const struct {
        const char *name;
        int64_t ms;
    } units[] = {{"d", 86400000}, {"h", 3600000}, {"m", 60000}, {"s", 1000}, {"ms", 1}};
    int sign = read_sign(&text);
    WideInt total = 0, count;
    size_t unit = 0;
    do {
        if (!read_digits(&text, 10, &count) || *text == '.')
            return malformed(literal, "a time has whole numbers with units, as in 1s500ms");
        size_t length = strcspn(text, "0123456789");
        while (unit < COUNT_OF(units) &&
               (strlen(units[unit].name) != length || strncmp(units[unit].name, text, length) != 0))
            unit++;
        if (unit == COUNT_OF(units))
            return malformed(literal, "the units of a time are d, h, m, s and ms, in lower case and in this order");
        if (total < HUGE_NUMBER) total += (count < UINT64_MAX ? count : UINT64_MAX) * units[unit].ms;
        unit++;
        text += length;
    } while (*text);
    return integer_constant(literal, AWL_TIME, sign * total);
}

static AwlConstant read_real(const Literal *literal, const char *text) {
    char *end;
    float value = strtof(text, &end);
    if (end == text || *end || text[strspn(text, "0123456789+-.eE")])
        return malformed(literal, "a REAL is written as in 1.5, -2.0E-3 or REAL#5");
    if (isinf(value)) return out_of_range(literal, AWL_REAL);
    return (AwlConstant){.type = AWL_REAL, .real = value};
}

static AwlConstant read_integer(const Literal *literal, const char *text, AwlType type) {
    int sign = read_sign(&text);
    WideInt value;
    bool has_digits = read_digits(&text, 10, &value);
    if (has_digits && *text == '#') {
        if (value != 2 && value != 8 && value != 10 && value != 16)
            return malformed(literal, "the base is 2, 8, 10 or 16");
        text++;
        has_digits = read_digits(&text, (int)value, &value);
    }
    if (!has_digits || *text)
        return malformed(literal, arena_format(literal->program->arena, "it is no %s", awl_type_name(type)));
    if (type != AWL_REAL) return integer_constant(literal, type, sign * value);
    if (value >= HUGE_NUMBER) return out_of_range(literal, type);
    return (AwlConstant){.type = AWL_REAL, .real = (float)(sign * value)};
}

static AwlConstant read_as(const Literal *literal, const char *text, AwlType type) {
    if (type == AWL_TIME) return read_time(literal, text);
    if (type == AWL_REAL) return read_real(literal, text);
    bool is_true = strcasecmp(text, "TRUE") == 0;
    if (type == AWL_BOOL && (is_true || strcasecmp(text, "FALSE") == 0))
        return (AwlConstant){.type = AWL_BOOL, .integer = is_true};
    return read_integer(literal, text, type);
}

static AwlConstant read_untyped(const Literal *literal, const char *text, AwlType plain_type) {
    bool has_base = strchr(text, '#');
    if (!has_base && strpbrk(text, "dhmsDHMS")) return read_time(literal, text);
    if (!has_base && strchr(text, '.')) return read_real(literal, text);
    if (!has_base && strpbrk(text, "eE")) return malformed(literal, "a REAL needs a point, or REAL# before it");
    AwlConstant constant = read_integer(literal, text, plain_type);
    constant.is_plain = true;
    return constant;
}

static const char *without_underscores(Arena *arena, const char *text) {
    char *copy = arena_alloc(arena, strlen(text) + 1), *end = copy;
    for (; *text; text++)
        if (*text != '_') *end++ = *text;
    return copy;
}

AwlConstant awl_read_literal(AwlProgram *program, Span span, AwlType plain_type) {
    Literal literal = {program, span, source_spelling(program->diag->sources, span)};
    const char *text = literal.spelling, *hash = strchr(text, '#');
    if (!isalpha((unsigned char)*text) && *text != '_')
        return read_untyped(&literal, without_underscores(program->arena, text), plain_type);
    if (!hash) return read_as(&literal, text, AWL_BOOL);
    AwlType type = strncasecmp(text, "T#", 2) == 0 ? AWL_TIME : awl_type_named(text, hash - text);
    if (type == AWL_NO_TYPE) return malformed(&literal, "what stands before '#' is no type");
    return read_as(&literal, without_underscores(program->arena, hash + 1), type);
}

// A prefix comes before any that it starts with.
static const struct {
    const char *prefix;
    AwlType type;
} flag_forms[] = {{"%MX", AWL_BOOL}, {"%MB", AWL_BYTE}, {"%MW", AWL_WORD}, {"%MD", AWL_DWORD}, {"%M", AWL_BOOL}};

static bool split_address(const char *text, AwlType *type, WideInt *byte, WideInt *bit) {
    for (size_t i = 0; i < COUNT_OF(flag_forms); i++) {
        size_t length = strlen(flag_forms[i].prefix);
        if (strncasecmp(text, flag_forms[i].prefix, length) != 0) continue;
        text += length;
        *type = flag_forms[i].type;
        if (!read_digits(&text, 10, byte)) return false;
        if (*type == AWL_BOOL && (*text++ != '.' || !read_digits(&text, 10, bit))) return false;
        return !*text;
    }
    return false;
}

void awl_read_address(AwlProgram *program, AwlStatement *statement) {
    Span span = statement->operand.span;
    const char *text = source_spelling(program->diag->sources, span);
    AwlType type;
    WideInt byte, bit = 0;
    if (!split_address(without_underscores(program->arena, text), &type, &byte, &bit)) {
        awl_error(program, AWL_INVALID, span, "invalid address '%s'; flags are %%Mn.m, %%MXn.m, %%MBn, %%MWn and %%MDn",
                  text);
    } else if (bit > 7) {
        awl_error(program, AWL_BAD_FLAG_BIT, span, "invalid bit in '%s': a byte has the bits 0 to 7", text);
    } else if (byte + program->types[type]->size > AWL_FLAG_BYTES) {
        awl_error(program, AWL_INVALID, span, "invalid address '%s': flag memory ends at byte %d", text,
                  AWL_FLAG_BYTES - 1);
    } else {
        if (!program->flags) program->flags = ir_area_new(program->module, "M", AWL_FLAG_BYTES * 8, 0);
        statement->operand_type = type;
        statement->place =
            ir_place_area(program->module, program->flags, (uint32_t)(byte * 8 + bit), program->types[type]);
    }
}

void awl_finish_flags(AwlProgram *program) {
    IrArea *flags = program->flags;
    if (!flags) return;
    uint32_t bytes = (flags->used_bits + 7) / 8;
    flags->bits = bytes * 8;
    for (size_t i = 0; i < COUNT_OF(flag_forms); i++) {
        const IrType *type = program->types[flag_forms[i].type];
        if (type->size > bytes) continue;
        IrAddressForm form = {
            .prefix = flag_forms[i].prefix,
            .type = type,
            .area = flags,
            .part_count = type->scalar == IR_BOOL ? 2 : 1,
            .parts = {{.high = bytes - (uint32_t)type->size, .stride = 8}, {.high = 7, .stride = 1, .separator = '.'}}};
        VEC_PUSH(program->arena, program->module->address_forms, form);
    }
    for (AwlType type = 0; type < AWL_TYPE_COUNT; type++)
        VEC_PUSH(program->arena, program->module->view_types, program->types[type]);
}
