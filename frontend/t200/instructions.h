// The instruction set: operators, which take an operand, and commands, which steer the program (manual 3.1 and 5.1).
#pragma once
#include "ir/ir.h"

// What stands between an operator and its operand.
typedef enum { T200_PLAIN, T200_NOT, T200_MINUS, T200_SET, T200_RESET, T200_MODIFIER_COUNT } T200Modifier;

typedef enum { T200_LOADS, T200_LOGIC, T200_ARITHMETIC, T200_COMPARES, T200_ASSIGNS } T200Effect;

typedef struct {
    const char *spelling;
    T200Effect effect;
    IrOp op;
    // The words of program memory that each form takes, or 0 where there is no such form. Indexed by whether it
    // opens a bracket, then by modifier.
    uint8_t words[2][T200_MODIFIER_COUNT];
} T200Operator;

typedef enum {
    T200_PROGRAM_END,
    T200_SYSTEM_END,
    T200_JUMP,
    T200_LABEL,
    T200_REGION_START,
    T200_REGION_END,
    T200_CALL,
    T200_BLOCK_START,
    T200_BLOCK_END,
    T200_INTERRUPT_END,
    T200_COMMAND_COUNT
} T200CommandKind;

typedef struct {
    const char *spelling;
    uint32_t number_count; // It takes a number below this; 0 where it takes none.
    uint8_t words[3];      // As for an operator: after `!`, `=` and `=N`.
} T200Command;

typedef enum { T200_MAIN, T200_USER, T200_TIMED, T200_INTERRUPT, T200_LIBRARY, T200_BLOCK_KIND_COUNT } T200BlockKind;

typedef struct {
    const char *letters;
    uint32_t first_number, last_number;
    T200CommandKind end;
} T200BlockType;

enum { T200_LABEL_COUNT = 256, T200_REGION_COUNT = 8, T200_BLOCK_NUMBER_COUNT = 100 };

extern const T200Command t200_commands[T200_COMMAND_COUNT];
extern const T200BlockType t200_block_types[T200_BLOCK_KIND_COUNT];

// Each ignores letter case, and returns NULL where there is none.
const T200Operator *t200_operator_named(Bytes spelling);
const T200Command *t200_command_named(Bytes spelling);
const T200BlockType *t200_block_type_named(Bytes letters);

const char *t200_modifier_spelling(T200Modifier modifier);
