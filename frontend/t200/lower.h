// A checked program to IR. Each block is a function, and no IR value outlives its sentence.
#pragma once
#include "frontend/t200/program.h"
#include "ir/builder.h"

void t200_lower(const T200Program *program);

// ---- What the parts of the lowering share

typedef struct {
    IrArea *area;
    // Of an overlaid memory: a second area with a byte a bit, for the groups that no word of the program covers.
    IrArea *spread;
    bool *is_group_spread;
} T200Storage;

// What a timer or counter keeps besides its bit and its actual value. Each place is made on first use.
typedef struct {
    const IrPlace *lead;     // The preset, as what lifts it to the first value out of reach; so 0 means no preset.
    const IrPlace *unit_end; // A timer's: see plc_t200_advance_timer.
    const IrPlace *last_run; // A timer's: the clock at its last `= T`, where `is_written`.
    const IrPlace *was_on;   // A counter's edge memory.
    bool is_written;         // The program assigns to the timer's actual value.
} T200Element;

typedef struct {
    const T200Program *program;
    IrModule *module;
    IrBuilder builder;
    T200Storage storage[T200_MEMORY_COUNT];
    T200Element timers[T200_TIMER_COUNT], counters[T200_TIMER_COUNT];
    IrFunction *functions[T200_BLOCK_KIND_COUNT][T200_BLOCK_NUMBER_COUNT];
    const IrPlace *activity; // The PlcT200Activity of the running task.

    bool writes_mode;
    // For a program that does not: how many results of each width need no special care. NULL if it has no such sum.
    const IrPlace *plain_results[T200_WIDTH_COUNT];
    IrFunction *careful_operations[T200_WIDTH_COUNT][4];
} T200Lowering;

// ---- lower.c

// ir_if, which knows that the first cycle is rare.
IrBlock *t200_if(T200Lowering *lowering, IrValue *condition);

// ---- memory.c

// Makes the areas, and the addresses and symbols by which a scenario reaches them.
void t200_declare_memory(T200Lowering *lowering);
IrScalar t200_scalar(T200Width width);
const IrPlace *t200_place(T200Lowering *lowering, const T200Operand *address);
const IrPlace *t200_place_at(T200Lowering *lowering, T200Location location, IrScalar type);
// Some groups of a memory, as an array.
const IrPlace *t200_place_of_groups(T200Lowering *lowering, T200MemoryKind memory, uint32_t first, uint32_t count);
// The address of a whole memory, for the runtime.
IrValue *t200_address_of(T200Lowering *lowering, T200MemoryKind memory);
// A new global that users do not see.
const IrPlace *t200_hidden(T200Lowering *lowering, const char *name, IrScalar type);
// The value of an address or a constant.
IrValue *t200_value(T200Lowering *lowering, const T200Operand *operand);
// Applies N or a minus, which wraps and touches no flag.
IrValue *t200_modified(T200Lowering *lowering, T200Modifier modifier, IrValue *value);
// What a query takes in: its operand, modified.
IrValue *t200_operand_value(T200Lowering *lowering, const T200Instruction *query);

// ---- arithmetic.c

void t200_prepare_arithmetic(T200Lowering *lowering);
// For the start of each task.
void t200_latch_mode(T200Lowering *lowering);

// Arithmetic operations in a row: one on two values, and more that take its result further.
typedef struct {
    IrOp op;
    IrValue *left, *right;
    Span span;
    T200Instruction *const *more;
    uint32_t more_count;
} T200Run;

// Whether an instruction can be among a run's `more`.
bool t200_extends_run(const T200Instruction *instruction);
// Gives the run's result, and sets the flags and the auxiliary accumulator.
IrValue *t200_calculate(T200Lowering *lowering, const T200Run *run);

// ---- assignments.c

void t200_prepare_assignments(T200Lowering *lowering);
// `value` has been negated, if the instruction says so.
void t200_assign(T200Lowering *lowering, const T200Instruction *assignment, IrValue *value);

// ---- controller.c

// Makes the blocks' empty functions, the tasks and the hooks.
void t200_declare_controller(T200Lowering *lowering);
// Builds what comes before a block's first instruction.
void t200_begin_block(T200Lowering *lowering, const T200Block *block);

// ---- labels.c

void t200_label_lines(const T200Program *program);
