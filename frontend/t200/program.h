// A program as it was read, and what the checks find out about it.
#pragma once
#include "frontend/frontend.h"
#include "frontend/t200/instructions.h"
#include "frontend/t200/operands.h"
#include "support/map.h"

enum {
    T200_MAX_INSTRUCTIONS = 1000000, // Ours; the rest are the controller's.
    T200_MAX_BRACKETS = 8,
    T200_MAX_WORD_BRACKETS = 4,
    T200_MAX_CALL_DEPTH = 4,
};

typedef enum {
    T200_OPERATION, // An operator and its operand.
    T200_COMMAND,   // `!` or `=`, and a command.
    T200_CLOSE,     // A closing bracket.
    T200_NOP,
    T200_STRAY,   // An operand without an operator.
    T200_INVALID, // Stands for text that has been reported.
} T200InstructionKind;

typedef struct {
    T200BlockKind kind;
    uint32_t number;
    Span span;
    const Name *name; // Of a library block.
} T200BlockName;

// The values after `=S T` and `=S Z`.
typedef struct {
    T200Operand time_base; // Of a timer.
    T200Operand value;
} T200Preset;

typedef struct {
    T200InstructionKind kind : 8;
    T200Modifier modifier : 8;
    T200CommandKind command : 8;
    bool opens_bracket : 1;
    bool is_double_minus : 1; // `=-`, spelled `--`.
    uint32_t number;          // Of a command.
    Span span;                // Without a preset or a called block, which may stand on other lines.
    const T200Operator *verb;
    T200Operand operand;
    union {
        const T200Preset *preset;
        const T200BlockName *block; // Of BA and PB.
    };
} T200Instruction;

// The main program, or what stands from a `!PB` to its end.
typedef struct {
    T200BlockKind kind;
    uint32_t number;
    Span span;
    uint32_t first, end; // Its instructions.
} T200Block;

// The first word after an address in a listing.
typedef struct {
    T200Operand operand;
    const char *spelling;
    Span span;
    unsigned likelihood; // That it is a symbol, and not the start of a long text.
} T200Symbol;

typedef struct {
    Compilation *compilation;
    VEC(T200Instruction *) instructions;
    VEC(T200Symbol *) symbols; // Once resolved, no two have one name.
    Map symbol_of_address;     // By the address's spelling, as a Name.

    const T200Operand *time_bases[T200_TIMER_COUNT]; // NULL where no preset names one.
    VEC(T200Block *) blocks;                         // The main program is the first.
    T200Block *numbered_blocks[T200_BLOCK_KIND_COUNT][T200_BLOCK_NUMBER_COUNT];
} T200Program;

static inline bool t200_is_assignment(const T200Instruction *instruction) {
    return instruction->verb && instruction->verb->effect == T200_ASSIGNS;
}

static inline bool t200_starts_sentence(const T200Instruction *instruction) {
    return instruction->verb && instruction->verb->effect == T200_LOADS;
}

static inline bool t200_is_command(const T200Instruction *instruction, T200CommandKind command) {
    return instruction->kind == T200_COMMAND && instruction->command == command;
}

// Drops each symbol that another address has an equal or better claim to.
void t200_resolve_symbols(T200Program *program);
// An operand for a diagnostic: as it is written, and with its symbol.
const char *t200_describe(const T200Program *program, const T200Operand *operand);
