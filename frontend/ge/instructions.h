// The instruction set of both families, as one table that drives lookup, checking, lowering and printing.
#pragma once
#include "frontend/ge/family.h"

typedef enum {
    GE_OWN, // Of a parameter: the function's type. Of a function: it has none.
    GE_INT,
    GE_UINT,
    GE_DINT,
    GE_REAL,
    GE_MIXED,
    GE_BIT,
    GE_BYTE,
    GE_WORD,
    GE_DWORD,
    GE_BCD4,
    GE_BCD8,
    GE_TYPE_COUNT
} GeType;

typedef struct {
    const char *name;
    const char *suffixes; // Its short forms in a mnemonic.
    IrScalar scalar;
    bool is_bit_string;
} GeTypeInfo;

const GeTypeInfo *ge_type_info(GeType type);
uint32_t ge_type_bits(GeType type);

typedef enum { GE_READS, GE_WRITES, GE_UPDATES, GE_FLOW_IN, GE_FLOW_OUT } GeMode;

// A data parameter takes any register, and %I, %Q, %M, %T and %G unless it has 32 bits. These change that.
typedef enum {
    GE_CONSTANT = 1 << 0,
    GE_CONSTANT_70 = 1 << 1, // A constant on the 90-70 only.
    GE_SYSTEM = 1 << 2,      // %S to %SC, for the bit-string types.
    GE_ANY_SYSTEM = 1 << 3,
    GE_NO_DISCRETE = 1 << 4,
    GE_ONLY_CONSTANT = 1 << 5,
    GE_CONTROL_BLOCK = 1 << 6, // %R, %P or %L.
    GE_OPTIONAL = 1 << 7,
    GE_NO_WIRE = 1 << 8, // Names memory, so that data flow makes no sense.
} GeParameterFlag;

// How many elements an operand has, where that is no fixed number.
enum { GE_BY_LENGTH = -1, GE_BY_SHIFT = -2, GE_BY_IO_RANGE = -3, GE_BY_REQUEST = -4 };
enum { GE_MAX_PARAMETERS = 8, GE_MAX_TYPES = 7 };

typedef struct {
    const char *name;
    GeMode mode;
    GeType type;
    int extent;
    unsigned flags;
} GeParameter;

typedef enum {
    GE_CONTACT,
    GE_COIL,
    GE_JOIN, // Of two flows.
    GE_FUNCTION,
    GE_CALL,
    GE_JUMP,
    GE_LABEL,
    GE_MCR,
    GE_ENDMCR,
    GE_END,
    GE_COMMENT,
} GeKind;

typedef enum {
    GE_CONVERSION = 1 << 0,   // The type stands before the name.
    GE_NEEDS_SUFFIX = 1 << 1, // The name alone is a contact's.
    GE_TIME_BASE = 1 << 2,
    GE_UNGUARDED = 1 << 3,  // Its lowering looks at the enable itself.
    GE_PURE = 1 << 4,       // Only computes flows, so it needs no branch.
    GE_DIRECT = 1 << 5,     // Takes no indirect reference.
    GE_TOP_OUTPUT = 1 << 6, // Its first output is drawn opposite the enable, although it is no ok.
    GE_NESTED = 1 << 7,     // The N form of a jump or zone.
    GE_NEGATED = 1 << 8,
    GE_VOLATILE = 1 << 9,      // A coil whose bit a warm restart clears.
    GE_TRANSITION = 1 << 10,   // A contact that reads a transition bit.
    GE_LOCATES = 1 << 11,      // A contact that also takes a name such as SLOT_25.
    GE_COPIES_EDGES = 1 << 12, // Transition bits go along with the data.
} GeInstructionFlag;

typedef enum { GE_PLAIN_COIL, GE_SET_COIL, GE_RESET_COIL, GE_EDGE_COIL } GeCoilKind;
typedef enum { GE_POINT_FAULT, GE_HIGH_ALARM, GE_LOW_ALARM, GE_STATUS_COUNT } GeStatus;

typedef struct GeLowering GeLowering;

typedef struct {
    const char *names;     // Blanks separate them; the first is the one to print. A contact's is written after &.
    const char *mnemonics; // After &, as is every name.
    unsigned families;
    GeKind kind;
    void (*lower)(GeLowering *lowering);
    int variant;                   // What `lower` makes of it.
    const GeParameter *parameters; // Ends with one that has no name.
    GeType types[GE_MAX_TYPES + 1];
    uint32_t max_length; // 0 where there is no LEN.
    unsigned flags;
    unsigned tables;          // Of a contact or coil, a bit for each that it takes.
    const char *first_output; // NULL for ok.
    const char *printed;      // How a printout draws it, where that is not a name.
} GeInstruction;

typedef struct {
    const GeInstruction *instruction; // NULL where there is none.
    GeType type;
} GeOpcode;

// Returns NULL after the last one.
const GeInstruction *ge_instruction_at(size_t index);
// `spelling` is in capitals: a name with or without its type, or & and a mnemonic.
GeOpcode ge_opcode_named(unsigned families, const char *spelling);
// The function whose box holds this text, in capitals and without blanks.
GeOpcode ge_opcode_in_box(unsigned families, const char *text);
// The contact or coil that is drawn so, without the wire on either side.
const GeInstruction *ge_instruction_drawn(unsigned families, const char *symbol);
// The full name, as a mnemonic list spells it.
const char *ge_opcode_spelling(Arena *arena, GeOpcode opcode);

// Returns -1 where there is none.
int ge_parameter_index(const GeInstruction *instruction, const char *name);
uint32_t ge_parameter_count(const GeInstruction *instruction);

extern const GeInstruction ge_series_join, ge_parallel_join;
