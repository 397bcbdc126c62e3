// Sentences and commands.
#include "frontend/t200/lower.h"

#include "rtlib/t200/system.h"

enum {
    LONGEST_STRETCH = 100, // After so many instructions, a sentence's results pass through memory, for ir_split to cut.
    LONGEST_RUN = 8,
};

typedef struct {
    T200Operator verb;
    IrValue *outer; // The result before it; NULL after `!(`.
} Bracket;

typedef struct {
    T200Lowering *lowering;
    IrBuilder *builder;
    T200Instruction *const *next;
    IrValue *result;
    Bracket brackets[T200_MAX_BRACKETS];
    unsigned depth, stretch;
    IrBlock *labels[T200_LABEL_COUNT], *region_ends[T200_REGION_COUNT];
} BlockLowering;

// Takes along the arithmetic instructions that follow. A block's end is none, so they lie within it.
static IrValue *calculate(BlockLowering *block, IrOp op, IrValue *left, IrValue *right) {
    T200Run run = {op, left, right, block->builder->span, block->next, 0};
    while (run.more_count < LONGEST_RUN && t200_extends_run(run.more[run.more_count])) run.more_count++;
    block->next += run.more_count;
    block->stretch += run.more_count;
    return t200_calculate(block->lowering, &run);
}

static IrValue *combine(BlockLowering *block, const T200Operator *verb, IrValue *left, IrValue *right) {
    if (verb->effect == T200_LOADS) return right;
    if (verb->effect == T200_ARITHMETIC) return calculate(block, verb->op, left, right);
    return ir_binary(block->builder, verb->op, left, right);
}

static void lower_operation(BlockLowering *block, const T200Instruction *instruction) {
    T200Lowering *lowering = block->lowering;
    if (t200_is_assignment(instruction)) {
        t200_assign(lowering, instruction, t200_modified(lowering, instruction->modifier, block->result));
        return;
    }
    IrValue *value = t200_operand_value(lowering, instruction);
    if (instruction->opens_bracket) block->brackets[block->depth++] = (Bracket){*instruction->verb, block->result};
    block->result = instruction->opens_bracket ? value : combine(block, instruction->verb, block->result, value);
}

IrBlock *t200_if(T200Lowering *lowering, IrValue *condition) {
    const IrPlace *place = condition->op == IR_LOAD ? condition->place : NULL;
    bool is_first_cycle = place && place->kind == IR_PLACE_AREA &&
                          place->area == lowering->storage[T200_SPECIAL_FLAGS].area &&
                          place->bit == PLC_T200_FIRST_CYCLE;
    return (is_first_cycle ? ir_if_rarely : ir_if)(&lowering->builder, condition);
}

static IrBlock *label(BlockLowering *block, uint32_t number) {
    if (!block->labels[number]) block->labels[number] = ir_block_new(block->builder);
    return block->labels[number];
}

// Goes to `target` if the result is `leaving`. Where the sentence goes on, the result is therefore known.
static void leave_if(BlockLowering *block, bool leaving, IrBlock *target) {
    IrBlock *next = ir_block_new(block->builder);
    ir_branch(block->builder, block->result, leaving ? target : next, leaving ? next : target);
    ir_begin(block->builder, next);
    block->result = ir_bool(block->builder, !leaving);
}

static void call(BlockLowering *block, const T200BlockName *callee) {
    IrBuilder *builder = block->builder;
    IrBlock *after = t200_if(block->lowering, block->result);
    if (callee->kind == T200_LIBRARY)
        ir_call_runtime(builder, "plc_t200_initialise_steps", IR_VOID, IR_FUNCTION_CONFINED,
                        (IrValue *[]){t200_address_of(block->lowering, T200_STEPS), NULL});
    else
        ir_call(builder, block->lowering->functions[callee->kind][callee->number], (IrValue *[]){NULL});
    ir_begin(builder, after);
}

static void lower_command(BlockLowering *block, const T200Instruction *instruction) {
    IrBuilder *builder = block->builder;
    if (t200_starts_sentence(instruction)) block->result = ir_bool(builder, true);
    switch (instruction->command) {
    case T200_PROGRAM_END: {
        IrBlock *next = ir_if(builder, block->result);
        ir_return(builder, NULL);
        ir_begin(builder, next);
        block->result = ir_bool(builder, false);
        break;
    }
    case T200_JUMP: leave_if(block, instruction->modifier != T200_NOT, label(block, instruction->number)); break;
    case T200_LABEL: ir_begin(builder, label(block, instruction->number)); break;
    case T200_REGION_START:
        leave_if(block, false, block->region_ends[instruction->number] = ir_block_new(builder));
        break;
    case T200_REGION_END: ir_begin(builder, block->region_ends[instruction->number]); break;
    case T200_CALL: call(block, instruction->block); break;
    default: break; // The start and the end of the block.
    }
}

static void pass_through_memory(BlockLowering *block) {
    IrValue **values[T200_MAX_BRACKETS + 1] = {&block->result};
    const IrPlace *places[T200_MAX_BRACKETS + 1];
    unsigned count = 1;
    for (unsigned i = 0; i < block->depth; i++)
        if (block->brackets[i].outer) values[count++] = &block->brackets[i].outer;
    for (unsigned i = 0; i < count; i++) {
        places[i] = ir_scalar_temporary(block->builder, (*values[i])->type);
        ir_store(block->builder, places[i], *values[i]);
    }
    for (unsigned i = 0; i < count; i++) *values[i] = ir_load(block->builder, places[i]);
}

static void lower_instruction(BlockLowering *block, const T200Instruction *instruction) {
    block->builder->span = instruction->span;
    ir_mark(block->builder, t200_starts_sentence(instruction) ? NULL : block->result, NULL);
    if (t200_starts_sentence(instruction)) {
        block->result = NULL;
        block->stretch = 0;
    } else if (instruction->kind != T200_NOP && ++block->stretch >= LONGEST_STRETCH) {
        pass_through_memory(block);
        block->stretch = 0;
    }
    if (instruction->kind == T200_OPERATION) lower_operation(block, instruction);
    if (instruction->kind == T200_COMMAND) lower_command(block, instruction);
    if (instruction->kind == T200_CLOSE) {
        Bracket bracket = block->brackets[--block->depth];
        block->result = combine(block, &bracket.verb, bracket.outer, block->result);
    }
}

static void lower_block(T200Lowering *lowering, const T200Block *source) {
    lowering->builder = ir_builder_start(lowering->module, lowering->functions[source->kind][source->number]);
    T200Instruction *const *all = lowering->program->instructions.items;
    BlockLowering block = {.lowering = lowering, .builder = &lowering->builder, .next = all + source->first};
    t200_begin_block(lowering, source);
    while (block.next < all + source->end) lower_instruction(&block, *block.next++);
    ir_return(block.builder, NULL);
}

void t200_lower(const T200Program *program) {
    IrModule *module = program->compilation->module;
    T200Lowering *lowering = ARENA_MAKE(module->arena, T200Lowering, .program = program, .module = module);
    t200_declare_memory(lowering);
    t200_prepare_arithmetic(lowering);
    t200_prepare_assignments(lowering);
    t200_declare_controller(lowering);
    VEC_EACH (block, program->blocks) lower_block(lowering, block);
    if (module->is_listed) t200_label_lines(program);
}
