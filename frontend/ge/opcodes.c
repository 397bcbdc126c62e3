// Finds the rows of the instruction table by their many spellings.
#include "frontend/ge/instructions.h"

#include <string.h>

static const GeTypeInfo types[GE_TYPE_COUNT] = {
    [GE_OWN] = {"", "", IR_VOID, false},         [GE_INT] = {"INT", "I", IR_I16, false},
    [GE_UINT] = {"UINT", "U UI", IR_U16, false}, [GE_DINT] = {"DINT", "DI", IR_I32, false},
    [GE_REAL] = {"REAL", "R", IR_F32, false},    [GE_MIXED] = {"MIXED", "M", IR_I32, false},
    [GE_BIT] = {"BIT", "BI", IR_BOOL, true},     [GE_BYTE] = {"BYTE", "BY", IR_U8, true},
    [GE_WORD] = {"WORD", "W", IR_U16, true},     [GE_DWORD] = {"DWORD", "DW", IR_U32, true},
    [GE_BCD4] = {"BCD4", "", IR_U16, false},     [GE_BCD8] = {"BCD8", "", IR_U32, false},
};

const GeTypeInfo *ge_type_info(GeType type) {
    return &types[type];
}

uint32_t ge_type_bits(GeType type) {
    return ir_scalar_bits(types[type].scalar);
}

typedef struct {
    const char *text;
    size_t length;
} Word;

// Takes the first word off a list with blanks between its words.
static bool next_word(const char **list, Word *word) {
    if (!*list || !**list) return false;
    *word = (Word){*list, strcspn(*list, " ")};
    *list += word->length + ((*list)[word->length] == ' ');
    return true;
}

static bool is_listed(const char *list, const char *text) {
    for (Word word; next_word(&list, &word);)
        if (strlen(text) == word.length && memcmp(text, word.text, word.length) == 0) return true;
    return false;
}

// Returns what follows `word` at the start of `text`, or NULL. A box spells names with any underscores or none.
static const char *after(const char *text, Word word, bool is_in_box) {
    for (size_t i = 0; i < word.length; i++) {
        if (is_in_box && word.text[i] == '_') continue;
        if (is_in_box) text += strspn(text, "_");
        if (*text++ != word.text[i]) return NULL;
    }
    return is_in_box ? text + strspn(text, "_") : text;
}

static Word whole(const char *text) {
    return (Word){text, strlen(text)};
}

static bool is_suffix(const char *rest, GeType type, bool is_in_box) {
    if (type == GE_OWN) return false;
    if (!is_in_box)
        return *rest == '_' && (is_listed(types[type].name, rest + 1) || is_listed(types[type].suffixes, rest + 1));
    rest = after(rest, whole(types[type].name), true);
    return rest && !*rest;
}

// Whether `text` is one of `names` with the suffix of `type`, or without any if `may_be_bare`.
static bool spells(const char *text, const char *names, GeType type, bool may_be_bare, bool is_in_box) {
    for (Word name; next_word(&names, &name);) {
        const char *rest = after(text, name, is_in_box);
        if (rest && (*rest ? is_suffix(rest, type, is_in_box) : may_be_bare)) return true;
    }
    return false;
}

static bool is_full_name(const char *text, const GeInstruction *row, GeType type, bool may_be_bare, bool is_in_box) {
    if (!(row->flags & GE_CONVERSION)) return spells(text, row->names, type, may_be_bare, is_in_box);
    text = after(text, whole(types[type].name), is_in_box);
    return text && (is_in_box || *text++ == '_') && spells(text, row->names, GE_OWN, true, is_in_box);
}

static bool is_named(const char *text, const GeInstruction *row, GeType type, bool is_default) {
    if (*text != '&')
        return row->kind != GE_CONTACT &&
               is_full_name(text, row, type, is_default && !(row->flags & GE_NEEDS_SUFFIX), false);
    return spells(text + 1, row->mnemonics, type, is_default, false) ||
           spells(text + 1, row->names, type, is_default, false) || is_full_name(text + 1, row, type, false, false);
}

static bool is_in_box(const char *text, const GeInstruction *row, GeType type, bool is_default) {
    return row->kind == GE_FUNCTION &&
           (is_full_name(text, row, type, is_default, true) || spells(text, row->printed, type, is_default, true));
}

static GeOpcode find(unsigned families, const char *text,
                     bool (*matches)(const char *text, const GeInstruction *row, GeType type, bool is_default)) {
    const GeInstruction *row;
    for (size_t index = 0; (row = ge_instruction_at(index)); index++) {
        if (!(row->families & families)) continue;
        for (size_t i = 0; i == 0 || row->types[i]; i++)
            if (matches(text, row, row->types[i], i == 0)) return (GeOpcode){row, row->types[i]};
    }
    return (GeOpcode){0};
}

GeOpcode ge_opcode_named(unsigned families, const char *spelling) {
    return find(families, spelling, is_named);
}

GeOpcode ge_opcode_in_box(unsigned families, const char *text) {
    return find(families, text, is_in_box);
}

const GeInstruction *ge_instruction_drawn(unsigned families, const char *symbol) {
    const GeInstruction *row;
    for (size_t index = 0; (row = ge_instruction_at(index)) && row->kind != GE_FUNCTION; index++)
        if (row->families & families && row->printed && strcmp(row->printed, symbol) == 0) return row;
    return NULL;
}

const char *ge_opcode_spelling(Arena *arena, GeOpcode opcode) {
    const GeInstruction *row = opcode.instruction;
    if (row->kind == GE_COIL && row->variant == GE_PLAIN_COIL && row->flags & GE_NEGATED)
        return row->flags & GE_VOLATILE ? "OUT NOT" : "OUTM NOT";
    bool is_mnemonic = row->kind == GE_CONTACT || !*row->names;
    const char *list = *row->names ? row->names : row->mnemonics, *type = types[opcode.type].name;
    int length = (int)strcspn(list, " ");
    if (is_mnemonic) return arena_format(arena, "&%.*s", length, list);
    if (row->flags & GE_CONVERSION) return arena_format(arena, "%s_%.*s", type, length, list);
    return arena_format(arena, "%.*s%s%s", length, list, *type ? "_" : "", type);
}

int ge_parameter_index(const GeInstruction *instruction, const char *name) {
    for (int i = 0; instruction->parameters[i].name; i++)
        if (strcmp(instruction->parameters[i].name, name) == 0) return i;
    return -1;
}

uint32_t ge_parameter_count(const GeInstruction *instruction) {
    uint32_t count = 0;
    while (instruction->parameters[count].name) count++;
    return count;
}
