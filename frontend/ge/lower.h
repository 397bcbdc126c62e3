// What the files that turn rungs into IR share.
//
// Each discrete table gives a bit a byte of its own. Power flows are boolean values, so contacts and coils need no
// branch. No value outlives its rung, which lets ir/split.c cut between any two.
#pragma once
#include "frontend/ge/program.h"
#include "ir/builder.h"

typedef struct {
    IrFunction *function;
    IrArea *locals;
    const IrPlace *last_run, *elapsed; // In units of 100 us; NULL in a block without timers.
} GeBlockCode;

// A bit whose transitions some contact can see.
typedef struct {
    const IrPlace *changed;
    const IrPlace *former; // Of %I and the system tables: its value when the last sweep ended.
} GeWatched;

struct GeLowering {
    GeProgram *program;
    const GeFamily *family;
    Arena *arena;
    IrModule *module;
    IrBuilder *builder;

    IrArea *areas[GE_TABLE_COUNT];
    IrArea *edge_areas[GE_DISCRETE_COUNT + 1]; // What OUT+ and OUT- remember; the last for repeated ones.
    IrArea *status_areas[GE_STATUS_COUNT][GE_TABLE_COUNT], *locations;
    const IrType *types[GE_TYPE_COUNT];
    GeBlockCode *blocks;
    GeWatched *watched[GE_DISCRETE_COUNT];
    Map variables, located, edge_coils;
    const IrPlace *facts;
    VEC(const IrPlace *) cleared_at_start;
    IrVariable *scratch;
    bool counts_call_levels, ends_in_block, reads_first_execution;

    // The writes that may have hit an override since the overrides were last put back: see memory.c.
    uint32_t *write_epochs[GE_OVERRIDABLE_COUNT], epoch;
    bool has_unsettled_writes;

    const GeBlock *block;
    Map labels, zones;
    IrValue **flows;
    const IrPlace **wires;
    bool *is_used; // By flow.

    const GeElement *element;
    IrValue *enable;
    IrValue *offsets[GE_MAX_PARAMETERS]; // Of indirect operands, in bits.
    IrValue *is_addressable;             // False where an indirect operand leaves its table.
    // By parameter, and last the first output. A function in a branch stores them, any other sets the values.
    IrValue *outputs[GE_MAX_PARAMETERS + 1];
    const IrPlace *output_places[GE_MAX_PARAMETERS + 1];
    uint32_t scratch_used;
};

// ---- Shorthands

static inline IrValue *ge_u32(GeLowering *lowering, uint32_t value) {
    return ir_integer(lowering->builder, IR_U32, value);
}

static inline IrValue *ge_and(GeLowering *lowering, IrValue *left, IrValue *right) {
    if (left->op == IR_CONSTANT) return left->integer ? right : left;
    if (right->op == IR_CONSTANT) return right->integer ? left : right;
    return ir_binary(lowering->builder, IR_AND, left, right);
}

static inline IrValue *ge_or(GeLowering *lowering, IrValue *left, IrValue *right) {
    return ir_binary(lowering->builder, IR_OR, left, right);
}

// Extends by the value's own sign, or cuts.
static inline IrValue *ge_resize(GeLowering *lowering, IrScalar type, IrValue *value) {
    return ir_convert(lowering->builder, type, IR_WRAP, value);
}

// The index, a u32, of what is numbered from 1.
static inline IrValue *ge_index_of(GeLowering *lowering, IrValue *number) {
    return ge_resize(lowering, IR_U32, ir_binary_with(lowering->builder, IR_SUB, number, 1));
}

static inline IrValue *ge_is_within(GeLowering *lowering, IrValue *value, WideInt low, WideInt high) {
    IrValue *is_above = ir_binary_with(lowering->builder, IR_GE, value, low);
    return ge_and(lowering, is_above, ir_binary_with(lowering->builder, IR_LE, value, high));
}

// Calls a function of rtlib/ge/ge.h that touches only what its arguments point to.
#define GE_CALL_CONFINED(lowering, symbol, result, ...) \
    ir_call_runtime((lowering)->builder, symbol, result, IR_FUNCTION_CONFINED, (IrValue *[]){__VA_ARGS__, NULL})
#define GE_CALL_LIBRARY(lowering, symbol, result, ...) \
    ir_call_runtime((lowering)->builder, symbol, result, 0, (IrValue *[]){__VA_ARGS__, NULL})

// ---- lower.c

// The operand of the element's parameter, or NULL.
const GeOperand *ge_argument(const GeLowering *lowering, const char *parameter);
// False where the function has no such input.
IrValue *ge_flow_in(GeLowering *lowering, const char *parameter);
// Sets ok, or what stands in its place. Unless it is set, it is the enable.
void ge_set_ok(GeLowering *lowering, IrValue *value);
// Sets ok, and goes on in code that runs only if it is true. Returns the block to begin where that ends.
IrBlock *ge_if_ok(GeLowering *lowering, IrValue *is_ok);
// Sets a flow output, which may be the first.
void ge_set_flow(GeLowering *lowering, const char *parameter, IrValue *value);
// False inside an active MCR zone.
IrValue *ge_zone_power(GeLowering *lowering);

// ---- controller.c

void ge_declare_memory(GeLowering *lowering);
void ge_describe_controller(GeLowering *lowering);
// A variable of the whole program, made on first use.
const IrPlace *ge_variable(GeLowering *lowering, const char *name, IrScalar type);
// The same for one that every start clears, a hot one too.
const IrPlace *ge_start_variable(GeLowering *lowering, const char *name, IrScalar type);
// A variable of rtlib/ge/ge.h.
const IrPlace *ge_library_variable(GeLowering *lowering, const char *symbol, IrScalar type);
// The retained bit in which an OUT+ or OUT- on `bit` remembers its flow.
const IrPlace *ge_edge_memory(GeLowering *lowering, const GeOperand *bit);
// The bit in which a driver reports on an I/O point or a location.
const IrPlace *ge_status_bit(GeLowering *lowering, GeStatus status, const GeOperand *subject);

// Whether request 17 has masked an interrupt block.
const IrPlace *ge_interrupt_mask(GeLowering *lowering, const GeBlock *block);

// ---- memory.c. An index counts an operand's elements from 0, as a u32; NULL stands for 0.

IrArea *ge_area(const GeLowering *lowering, GeTable table);
// `index` counts from 0.
const IrPlace *ge_bit(GeLowering *lowering, GeTable table, uint32_t index);
// Finds what the element's indirect operands point to.
void ge_resolve_pointers(GeLowering *lowering);
// How far into its table a reference starts, in bits.
IrValue *ge_start_of(GeLowering *lowering, const GeOperand *operand);
// The same memory as `count` elements of another type. Anything else about the operand stays as it is.
const GeOperand *ge_view(GeLowering *lowering, const GeOperand *operand, GeType type, uint32_t count);

IrValue *ge_read_at(GeLowering *lowering, const GeOperand *operand, IrValue *index);
void ge_write_at(GeLowering *lowering, const GeOperand *operand, IrValue *index, IrValue *value);
IrValue *ge_read(GeLowering *lowering, const char *parameter);
// As an i32.
IrValue *ge_read_number(GeLowering *lowering, const char *parameter);
// Does nothing if the parameter is left out. `value` has the operand's width.
void ge_write(GeLowering *lowering, const char *parameter, IrValue *value);

// A string of bits in memory.
typedef struct {
    IrValue *pointer;
    IrValue *first; // A u32.
    bool is_spread;
} GeBits;

GeBits ge_bits_of(GeLowering *lowering, const GeOperand *operand);
GeBits ge_bits_from(GeLowering *lowering, GeBits bits, IrValue *skipped);
// Room that lasts until the next element.
GeBits ge_scratch(GeLowering *lowering, uint32_t bit_count);
// The strings may overlap.
void ge_copy_bits(GeLowering *lowering, GeBits to, GeBits from, IrValue *count);
// Repeats the 32 bits of `pattern`.
void ge_fill_bits(GeLowering *lowering, GeBits to, IrValue *pattern, IrValue *count);
// A copy of the operand, eight bits to a byte.
GeBits ge_snapshot(GeLowering *lowering, const GeOperand *operand);
// The same for reading only: registers are not copied.
IrValue *ge_packed(GeLowering *lowering, const GeOperand *operand);

// A write to an operand lies between these two, which keep the transition bits and overrides. It covers `count` bits
// from bit `first` of the operand, or all of it where `first` is NULL.
typedef struct {
    const GeOperand *operand;
    IrValue **before; // By bit; NULL if no contact sees a transition of any.
} GeWrite;

GeWrite ge_write_begin(GeLowering *lowering, const GeOperand *operand);
void ge_write_end(GeLowering *lowering, GeWrite write, IrValue *first, IrValue *count);
// Copies bits to all of an operand.
void ge_write_bits(GeLowering *lowering, const GeOperand *operand, GeBits from);
// The same from a reference or constant of the same length.
void ge_move_operand(GeLowering *lowering, const GeOperand *to, const GeOperand *from);

// Puts the overrides back in place if the element reads a bit that has been written since that was last done.
void ge_settle_for_element(GeLowering *lowering);
// The same for every bit.
void ge_settle(GeLowering *lowering);
// For a function that reads an operand which it has just written.
void ge_settle_now(GeLowering *lowering, const GeOperand *operand);

// Finds the bits whose transitions can be seen.
void ge_find_watched_bits(GeLowering *lowering);
// NULL unless a contact can see the transitions of that bit of the operand.
const GeWatched *ge_watched(const GeLowering *lowering, const GeOperand *operand, uint32_t bit);

// ---- The rows of the instruction table

typedef void GeLower(GeLowering *lowering);

// lower_relays.c
GeLower ge_lower_contact, ge_lower_status_contact, ge_lower_continuation_contact, ge_lower_coil,
    ge_lower_continuation_coil, ge_lower_on_delay, ge_lower_off_delay, ge_lower_counter;
// lower_numbers.c
GeLower ge_lower_arithmetic, ge_lower_modulo, ge_lower_square_root, ge_lower_absolute, ge_lower_real_function,
    ge_lower_angle, ge_lower_relation, ge_lower_three_way, ge_lower_range, ge_lower_conversion;
// lower_bits.c
GeLower ge_lower_logic, ge_lower_swap, ge_lower_filling_shift, ge_lower_checked_shift, ge_lower_rotation_from_0,
    ge_lower_rotation_from_1, ge_lower_bit_test, ge_lower_bit_change, ge_lower_bit_position, ge_lower_masked_compare;
// lower_moves.c
GeLower ge_lower_move, ge_lower_block_move, ge_lower_block_clear, ge_lower_shift_register, ge_lower_sequencer,
    ge_lower_array_move, ge_lower_search, ge_lower_table_read, ge_lower_table_write, ge_lower_stack_read,
    ge_lower_stack_write, ge_lower_sort;
// lower_system.c
GeLower ge_lower_communication, ge_lower_vme_read, ge_lower_vme_write, ge_lower_vme_modify, ge_lower_vme_test,
    ge_lower_do_io, ge_lower_suspend_io, ge_lower_recorder, ge_lower_request, ge_lower_pid;

static inline int ge_variant(const GeLowering *lowering) {
    return lowering->element->opcode.instruction->variant;
}
