// A WinFACT program on its way to IR, and the passes that take it there. Each pass fills in its own part.
//
// The type of the current result (the manual's AE) belongs to its value, so it can differ by path. The program is cut
// into runs that are entered only at their start, and each run is lowered once for each type that can arrive there.
#pragma once
#include "frontend/syntax.h"
#include "frontend/winfact/language.h"

enum { AWL_MAX_ITEMS = 500000, AWL_MAX_BRACKET_DEPTH = 256, AWL_FLAG_BYTES = 65536 };

// The numbers of manual 10.2.
typedef enum {
    AWL_EXPECTED = 800,
    AWL_INVALID = 839,
    AWL_BAD_FLAG_BIT = 1000,
    AWL_BAD_LITERAL = 1001,
    AWL_UNKNOWN_OPERATOR = 1002,
    AWL_WRONG_OPERAND_TYPE = 1003,
    AWL_MISSING_LABEL = 1004,
    AWL_UNKNOWN_LABEL = 1005,
    AWL_OUT_OF_RANGE = 1007,
    AWL_MISSING_OPERAND = 1008,
    AWL_UNOPENED_BRACKET = 1009,
    AWL_UNCLOSED_BRACKET = 1010,
    AWL_UNKNOWN_IDENTIFIER = 1013,
    AWL_WRONG_INITIAL_TYPE = 1015,
    AWL_DUPLICATE_IDENTIFIER = 1016,
    AWL_NEEDS_VARIABLE = 1017,
    AWL_INITIALISED_INPUT = 1018,
    AWL_UNWANTED_OPERAND = 1019,
    AWL_EMPTY_JUMP_LIST = 1020,
    AWL_DUPLICATE_LABEL = 1021,
    AWL_BLOCK_AS_PORT = 1022,
    AWL_WRITES_CONSTANT = 1023,
    AWL_BLOCK_AS_CONSTANT = 1024,
    AWL_LABEL_IN_BRACKET = 1025,
    AWL_JUMP_IN_BRACKET = 1026,
    AWL_UNINITIALISED_CONSTANT = 1027,
    AWL_WRITES_INPUT = 1028,
} AwlMessage;

typedef struct {
    const Name *name;
    Span span;
} AwlWord;

typedef VEC(AwlWord) AwlWordVec;

typedef struct {
    AwlType type; // AWL_NO_TYPE after an error.
    float real;
    int64_t integer;
    bool is_plain; // A whole number without a type.
} AwlConstant;

typedef enum { AWL_SECTION_VAR, AWL_SECTION_INPUT, AWL_SECTION_OUTPUT, AWL_SECTION_CONSTANT } AwlSection;

typedef struct {
    AwlSection section;
    AwlWordVec names;
    AwlWord type; // Without a name after a syntax error.
    Span initial;
} AwlDeclaration;

typedef struct {
    const char *spelling;
    Span span; // Nowhere for a built-in one.
    AwlSection section;
    AwlType type;
    AwlBlock block; // With neither a type nor a block, the declaration was in error.
    AwlConstant initial;
    const IrPlace *place;
    bool is_used, is_called;
    Span first_output_read;
} AwlVariable;

typedef enum {
    AWL_OPERAND_NONE,
    AWL_OPERAND_INVALID, // Reported already.
    AWL_OPERAND_LITERAL,
    AWL_OPERAND_ADDRESS,
    AWL_OPERAND_NAME,
} AwlOperandKind;

typedef struct {
    AwlOperandKind kind;
    Span span;
    AwlWord variable, member;
} AwlOperand;

// A label, or an instruction.
typedef struct {
    // From the parser.
    Span span;
    AwlWord word; // The label or the operator.
    bool is_label, opens_bracket;
    AwlOperand operand;

    // From awl_resolve.
    const AwlInstruction *instruction;
    AwlType operand_type;
    AwlConstant constant; // The operand, unless it has a place.
    const IrPlace *place;
    const AwlVariable *instance;
    uint32_t partner; // The index of a jump's label, of the bracket that `)` closes, or of a jump list's last jump.
    bool is_in_bracket;

    // From awl_trace_types.
    bool starts_run;
    bool needs_result;         // Whether the current result that arrives here can be read.
    uint8_t entry_types;       // At the start of a run. Only BOOL where the result is not needed.
    uint8_t sound_types;       // The types of the current result with which it runs and has no TYPE fault.
    uint8_t wrong_types;       // And those with which it has.
    AwlType traced_right_type; // The operand's type, or for `)` that of the bracket on the last path traced.
} AwlStatement;

typedef struct {
    const IrType *type;
    const IrField *fields[AWL_PIN_COUNT];
} AwlBlockLayout;

typedef enum { AWL_FAULT_STOPS, AWL_FAULT_RETURNS, AWL_FAULT_JUMPS } AwlReaction;

typedef struct {
    Arena *arena;
    NameTable *names;
    Diagnostics *diag;
    const FrontendOptions *options;
    IrModule *module;
    const Source *source;

    VEC(AwlDeclaration) declarations;
    VEC(AwlStatement *) statements; // The last is a label without a name, which stands for the end.

    const IrType *types[AWL_TYPE_COUNT];
    AwlBlockLayout layouts[AWL_BLOCK_COUNT];
    VEC(AwlVariable *) variables;
    Map variable_by_name;
    const AwlVariable *simulation_time, *cycle_count;
    IrArea *flags; // NULL in a program that names no flag.

    AwlReaction reaction;
    uint32_t fault_label;
} AwlProgram;

void awl_error(AwlProgram *program, AwlMessage number, Span span, const char *format, ...) PRINTF_LIKE(4);

// Returns false where too little was read for the other passes to make sense of it.
bool awl_parse(AwlProgram *program);
// Makes the variables and gives each its place.
void awl_declare(AwlProgram *program);
// Finds each statement's instruction and operand, and reports every error that is left.
void awl_resolve(AwlProgram *program);
// Finds the types that the current result can have at each statement.
void awl_trace_types(AwlProgram *program);
void awl_warn(AwlProgram *program);
void awl_lower(AwlProgram *program);

// Reads a literal. A whole number without a type gets `plain_type`.
AwlConstant awl_read_literal(AwlProgram *program, Span span, AwlType plain_type);
// Reads an address in flag memory into the statement's type and place.
void awl_read_address(AwlProgram *program, AwlStatement *statement);
// Cuts flag memory down to what the program names, and tells scenarios how it is addressed.
void awl_finish_flags(AwlProgram *program);
