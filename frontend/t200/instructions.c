#include "frontend/t200/instructions.h"

#include <string.h>

// The columns of `words` are: plain, N, minus, S, R.
static const T200Operator operators[] = {
    {"!", T200_LOADS, .words = {{1, 1, 2}, {2, 2, 3}}},
    {"&", T200_LOGIC, IR_AND, {{1, 2, 2}, {2, 2}}},
    {"/", T200_LOGIC, IR_OR, {{1, 2, 2}, {2, 2}}},
    {"XO", T200_LOGIC, IR_XOR, {{1}}},
    {"+", T200_ARITHMETIC, IR_ADD, {{2}, {2}}},
    {"-", T200_ARITHMETIC, IR_SUB, {{2}, {2}}},
    {"*", T200_ARITHMETIC, IR_MUL, {{2, 0, 3}, {2, 0, 3}}},
    {":", T200_ARITHMETIC, IR_DIV, {{2, 0, 3}, {2, 0, 3}}},
    {">", T200_COMPARES, IR_GT, {{1, 0, 3}}},
    {">=", T200_COMPARES, IR_GE, {{2, 0, 4}}},
    {"=?", T200_COMPARES, IR_EQ, {{1, 0, 3}}},
    {"<", T200_COMPARES, IR_LT, {{1, 0, 3}}},
    {"<=", T200_COMPARES, IR_LE, {{2, 0, 4}}},
    {"<>", T200_COMPARES, IR_NE, {{1, 0, 3}}},
    {"><", T200_COMPARES, IR_NE, {{1, 0, 3}}},
    {">X", T200_COMPARES, IR_NE, {{1, 0, 3}}},
    {"=", T200_ASSIGNS, .words = {{1, 3, 3, 1, 1}}},
};

const T200Command t200_commands[T200_COMMAND_COUNT] = {
    [T200_PROGRAM_END] = {"PE", 0, {1, 1}},
    [T200_SYSTEM_END] = {"SPE", 0, {1}},
    [T200_JUMP] = {"SPM", T200_LABEL_COUNT, {2, 4, 3}},
    [T200_LABEL] = {"MR", T200_LABEL_COUNT, {1}},
    [T200_REGION_START] = {"MA", T200_REGION_COUNT, {0, 3}},
    [T200_REGION_END] = {"ME", T200_REGION_COUNT, {1}},
    [T200_CALL] = {"BA", 256, {3, 5}},
    [T200_BLOCK_START] = {"PB", 0, {1}},
    [T200_BLOCK_END] = {"BE", 0, {4}},
    [T200_INTERRUPT_END] = {"IBE", 0, {4}},
};

const T200BlockType t200_block_types[T200_BLOCK_KIND_COUNT] = {
    [T200_MAIN] = {"", .end = T200_PROGRAM_END},
    [T200_USER] = {"AB", 0, T200_BLOCK_NUMBER_COUNT - 1, T200_BLOCK_END},
    [T200_TIMED] = {"TB", 0, 2, T200_INTERRUPT_END},
    [T200_INTERRUPT] = {"IB", 16, 31, T200_INTERRUPT_END},
    [T200_LIBRARY] = {.letters = "FB"},
};

static bool spells(Bytes text, const char *word) {
    return strlen(word) == text.size && strncasecmp(word, text.bytes, text.size) == 0;
}

const T200Operator *t200_operator_named(Bytes spelling) {
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (spells(spelling, operators[i].spelling)) return &operators[i];
    return NULL;
}

const T200Command *t200_command_named(Bytes spelling) {
    for (size_t i = 0; i < T200_COMMAND_COUNT; i++)
        if (spells(spelling, t200_commands[i].spelling)) return &t200_commands[i];
    return NULL;
}

const T200BlockType *t200_block_type_named(Bytes letters) {
    for (size_t i = T200_USER; i < T200_BLOCK_KIND_COUNT; i++)
        if (spells(letters, t200_block_types[i].letters)) return &t200_block_types[i];
    return NULL;
}

const char *t200_modifier_spelling(T200Modifier modifier) {
    static const char *const spellings[] = {"", "N", "-", "S", "R"};
    return spellings[modifier];
}
