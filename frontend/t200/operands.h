// The operand classes, their address ranges, and the memories behind them (manual 1.8 and 4.1).
#pragma once
#include "support/source.h"

typedef enum { T200_BIT, T200_WORD, T200_DOUBLE_WORD, T200_WIDTH_COUNT } T200Width;

typedef enum {
    T200_INPUTS,
    T200_OUTPUTS,
    T200_INPUT_WORDS,
    T200_OUTPUT_WORDS,
    T200_FLAGS,
    T200_SPECIAL_FLAGS,
    T200_WORDS,
    T200_SPECIAL_WORDS,
    T200_OVERLAID_FLAGS,
    T200_COUPLER,
    T200_STEPS,
    T200_TIMER_BITS,
    T200_TIMER_VALUES,
    T200_COUNTER_BITS,
    T200_COUNTER_VALUES,
    T200_MEMORY_COUNT
} T200MemoryKind;

// An address is `group,channel`. For I/O it is `line.slot,channel`, and the group is 100 * line + slot.
typedef struct {
    const char *name;
    uint32_t first_group, last_group;
    uint32_t group_bits;
    unsigned area_flags; // PlcAreaFlag bits.
    bool is_overlaid;    // Programs reach it both as bits and as words.
} T200Memory;

typedef enum {
    T200_E,
    T200_A,
    T200_EW,
    T200_AW,
    T200_ED,
    T200_AD,
    T200_M,
    T200_MW,
    T200_MD,
    T200_M_PRIME,
    T200_MW_PRIME,
    T200_MD_PRIME,
    T200_E_PRIME,
    T200_A_PRIME,
    T200_EW_PRIME,
    T200_AW_PRIME,
    T200_S,
    T200_T,
    T200_TI,
    T200_Z,
    T200_ZI,
    T200_BIT_CONSTANT,
    T200_WORD_CONSTANT,
    T200_HEX_CONSTANT,
    T200_DOUBLE_CONSTANT,
    T200_COUNTER_CONSTANT,
    T200_TIME_BASE,
    T200_CLASS_COUNT
} T200ClassKind;

typedef struct {
    const char *letters;
    T200Width width;
    unsigned memory_count; // 0 for a constant.
    T200MemoryKind memories[2];
    bool is_assignable;
    int64_t low, high; // Of a constant.
} T200Class;

// Slots that exist on each of some I/O lines.
typedef struct {
    uint32_t first_line, last_line, first_slot, last_slot;
} T200Rack;

enum { T200_SLOTS_PER_LINE = 100, T200_RACK_COUNT = 12, T200_TIMER_COUNT = 256 };

extern const T200Memory t200_memories[T200_MEMORY_COUNT];
extern const T200Class t200_classes[T200_CLASS_COUNT];
extern const T200Rack t200_racks[T200_RACK_COUNT];

// As written: only t200_operand_problem says whether it exists.
typedef struct {
    T200ClassKind kind;
    Span span;
    union {
        int64_t value;
        struct {
            uint16_t line, number, channel; // `number` is the slot, or the group where there are no lines.
        };
    };
} T200Operand;

typedef struct {
    T200MemoryKind memory;
    uint32_t bit;
} T200Location;

// Returns false where no class has these letters, which may be in either case.
bool t200_class_named(Bytes letters, T200ClassKind *kind);
bool t200_class_is_io(T200ClassKind kind);
// The distance between two channels, and the last one.
uint32_t t200_channel_bits(T200ClassKind kind);
uint32_t t200_last_channel(T200ClassKind kind);
const char *t200_width_name(T200Width width);

static inline bool t200_is_constant(const T200Operand *operand) {
    return t200_classes[operand->kind].memory_count == 0;
}

static inline T200Width t200_width(const T200Operand *operand) {
    return t200_classes[operand->kind].width;
}

// Returns NULL, or why the operand does not exist.
const char *t200_operand_problem(Arena *arena, const T200Operand *operand);
// The manual's spelling of an address.
const char *t200_address_spelling(Arena *arena, const T200Operand *operand);
// For an address that exists.
T200Location t200_locate(const T200Operand *operand);
// The number, from 0, of the timer or counter that a T, TI, Z or ZI operand belongs to.
uint32_t t200_timer_number(const T200Operand *operand);
