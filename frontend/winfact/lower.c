// Builds the scan: the runs in source order, each once for every type that the current result can arrive with.
#include "frontend/winfact/lower.h"

#include <math.h>

// ir_split cuts only where no value is live, so a long calculation rests in memory this often.
enum { STATEMENTS_BETWEEN_RESTS = 128 };

static const AwlStatement *statement_at(const AwlLowering *lowering, uint32_t index) {
    return lowering->program->statements.items[index];
}

static IrValue *constant_value(IrBuilder *builder, AwlConstant constant) {
    return constant.type == AWL_REAL ? ir_real(builder, IR_F32, constant.real)
                                     : ir_integer(builder, awl_scalar(constant.type), constant.integer);
}

static AwlValue false_result(AwlLowering *lowering) {
    return (AwlValue){AWL_BOOL, ir_bool(&lowering->builder, false)};
}

static IrBlock *copy_of_run(AwlLowering *lowering, uint32_t start, AwlType type) {
    Arena *arena = lowering->program->arena;
    if (!lowering->copies[start]) lowering->copies[start] = ARENA_ARRAY(arena, IrBlock *, AWL_TYPE_COUNT);
    IrBlock **copy = &lowering->copies[start][type];
    if (!*copy) *copy = ir_block_new(&lowering->builder);
    return *copy;
}

static const IrPlace *carrier(AwlLowering *lowering, AwlType type) {
    if (!lowering->carried[type])
        lowering->carried[type] = ir_temporary(&lowering->builder, lowering->program->types[type]);
    return lowering->carried[type];
}

// Hands `result` to the run at `start`, and returns the block to jump to.
static IrBlock *way_to(AwlLowering *lowering, uint32_t start, AwlValue result) {
    // The watchdog may end a loop at any point, and the program then goes on with what the loop has stored.
    if (start < lowering->index && lowering->program->reaction != AWL_FAULT_STOPS)
        ir_call_runtime(&lowering->builder, "plc_winfact_commit_stores", IR_VOID, 0, (IrValue *[]){NULL});
    if (!statement_at(lowering, start)->needs_result) return copy_of_run(lowering, start, AWL_BOOL);
    ir_store(&lowering->builder, carrier(lowering, result.type), result.value);
    return copy_of_run(lowering, start, result.type);
}

static void react_to_fault(AwlLowering *lowering, PlcFault fault) {
    IrBuilder *builder = &lowering->builder;
    const AwlProgram *program = lowering->program;
    if (program->reaction == AWL_FAULT_STOPS) {
        ir_fault(builder, fault);
        return;
    }
    ir_report(builder, fault);
    if (program->reaction == AWL_FAULT_RETURNS)
        ir_return(builder, NULL);
    else
        ir_jump(builder, way_to(lowering, program->fault_label, false_result(lowering)));
}

void awl_require(AwlLowering *lowering, IrValue *condition, PlcFault fault) {
    IrBuilder *builder = &lowering->builder;
    if (lowering->program->reaction == AWL_FAULT_STOPS || (condition->op == IR_CONSTANT && condition->integer)) {
        ir_check(builder, condition, fault);
        return;
    }
    IrBlock *fails = ir_block_new(builder), *holds = ir_block_new(builder);
    ir_branch(builder, condition, holds, fails);
    ir_begin(builder, fails);
    react_to_fault(lowering, fault);
    ir_begin(builder, holds);
}

static AwlValue operand_of(AwlLowering *lowering, const AwlStatement *statement) {
    IrBuilder *builder = &lowering->builder;
    if (statement->operand_type == AWL_NO_TYPE) return (AwlValue){AWL_NO_TYPE, NULL};
    return (AwlValue){statement->operand_type, statement->place ? ir_load(builder, statement->place)
                                                                : constant_value(builder, statement->constant)};
}

static AwlValue inverted_if(AwlLowering *lowering, bool negates, AwlValue value) {
    return negates ? (AwlValue){value.type, ir_not(&lowering->builder, value.value)} : value;
}

static IrValue *result_is_true(AwlLowering *lowering) {
    return awl_convert(lowering, lowering->result, AWL_BOOL, false);
}

static void store_if_true(AwlLowering *lowering, const AwlStatement *statement) {
    IrBuilder *builder = &lowering->builder;
    IrValue *level = ir_bool(builder, !statement->instruction->negates);
    IrValue *value = ir_convert(builder, awl_scalar(statement->operand_type), IR_WRAP, level);
    IrValue *condition = result_is_true(lowering);
    ir_store(builder, statement->place, ir_select(builder, condition, value, ir_load(builder, statement->place)));
}

static void jump_into_list(AwlLowering *lowering, const AwlStatement *list) {
    IrBuilder *builder = &lowering->builder;
    VEC(IrBlock *) targets = {0};
    for (uint32_t i = lowering->index + 1; i <= list->partner; i++)
        if (!statement_at(lowering, i)->is_label)
            VEC_PUSH(lowering->program->arena, targets,
                     way_to(lowering, statement_at(lowering, i)->partner, lowering->result));
    if (!targets.count) internal_error("an empty jump list is lowered");
    IrValue *choice = ir_switch(builder, awl_convert(lowering, lowering->result, AWL_DWORD, false), VEC_LAST(targets));
    for (uint32_t i = 0; i + 1 < targets.count; i++) ir_switch_add(builder, choice, i, targets.items[i]);
}

// A jump, return or call. Returns whether the next statement can follow it.
static bool lower_control(AwlLowering *lowering, const AwlStatement *statement) {
    IrBuilder *builder = &lowering->builder;
    const AwlInstruction *instruction = statement->instruction;
    IrBlock *after = NULL;
    if (instruction->is_conditional) {
        IrValue *is_true = result_is_true(lowering);
        after = ir_if(builder, instruction->negates ? ir_not(builder, is_true) : is_true);
    }
    if (instruction->action == AWL_CALL)
        awl_call_block(lowering, statement->instance);
    else if (instruction->action == AWL_JUMP)
        ir_jump(builder, way_to(lowering, statement->partner, lowering->result));
    else
        ir_return(builder, NULL);
    if (after) ir_begin(builder, after);
    return after || instruction->action == AWL_CALL;
}

// Returns false where the types are wrong.
static bool compute(AwlLowering *lowering, const AwlInstruction *instruction, AwlValue left, AwlValue right) {
    AwlType type = awl_result_type(instruction, left.type, right.type);
    if (type == AWL_NO_TYPE) {
        react_to_fault(lowering, PLC_FAULT_TYPE);
        return false;
    }
    lowering->result = (AwlValue){type, awl_compute(lowering, instruction, type, left, right)};
    return true;
}

static bool store(AwlLowering *lowering, const AwlStatement *statement) {
    if (awl_result_type(statement->instruction, lowering->result.type, statement->operand_type) == AWL_NO_TYPE) {
        react_to_fault(lowering, PLC_FAULT_TYPE);
        return false;
    }
    AwlValue value = inverted_if(lowering, statement->instruction->negates, lowering->result);
    ir_store(&lowering->builder, statement->place, awl_convert(lowering, value, statement->operand_type, true));
    return true;
}

// Returns whether the next statement can follow this one.
static bool lower_instruction(AwlLowering *lowering, const AwlStatement *statement) {
    const AwlInstruction *instruction = statement->instruction;
    if (statement->opens_bracket) {
        VEC_PUSH(lowering->program->arena, lowering->saved, lowering->result);
        lowering->result = operand_of(lowering, statement);
        return true;
    }
    switch (instruction->action) {
    case AWL_LOAD:
        lowering->result = inverted_if(lowering, instruction->negates, operand_of(lowering, statement));
        return true;
    case AWL_STORE: return store(lowering, statement);
    case AWL_STORE_IF: store_if_true(lowering, statement); return true;
    case AWL_JUMP_LIST: jump_into_list(lowering, statement); return false;
    case AWL_JUMP:
    case AWL_RETURN:
    case AWL_CALL: return lower_control(lowering, statement);
    case AWL_CLOSE:
        return compute(lowering, statement_at(lowering, statement->partner)->instruction,
                       lowering->saved.items[--lowering->saved.count], lowering->result);
    default: return compute(lowering, instruction, lowering->result, operand_of(lowering, statement));
    }
}

static void rest_in_memory(AwlLowering *lowering) {
    IrBuilder *builder = &lowering->builder;
    const IrPlace *places[AWL_MAX_BRACKET_DEPTH + 1] = {0};
    VEC_PUSH(lowering->program->arena, lowering->saved, lowering->result);
    VEC_EACH (held, lowering->saved) {
        if (held.value->op == IR_CONSTANT) continue;
        places[held_index] = ir_temporary(builder, lowering->program->types[held.type]);
        ir_store(builder, places[held_index], held.value);
    }
    for (uint32_t i = 0; i < lowering->saved.count; i++)
        if (places[i]) lowering->saved.items[i].value = ir_load(builder, places[i]);
    lowering->result = lowering->saved.items[--lowering->saved.count];
}

static void lower_run(AwlLowering *lowering, uint32_t start, AwlType type) {
    IrBuilder *builder = &lowering->builder;
    const AwlStatement *first = statement_at(lowering, start);
    builder->span = first->span;
    ir_begin(builder, copy_of_run(lowering, start, type));
    lowering->saved.count = 0;
    lowering->result =
        first->needs_result ? (AwlValue){type, ir_load(builder, carrier(lowering, type))} : false_result(lowering);
    uint32_t since_rest = 0;
    for (lowering->index = start; lowering->index < lowering->program->statements.count; lowering->index++) {
        const AwlStatement *statement = statement_at(lowering, lowering->index);
        if (lowering->index > start && statement->starts_run) {
            ir_jump(builder, way_to(lowering, lowering->index, lowering->result));
            return;
        }
        if (statement->is_label) continue;
        builder->span = statement->span;
        ir_mark(builder, lowering->result.value, lowering->program->types[lowering->result.type]);
        since_rest = statement->needs_result || statement->is_in_bracket ? since_rest + 1 : 1;
        if (since_rest % STATEMENTS_BETWEEN_RESTS == 0) rest_in_memory(lowering);
        if (!lower_instruction(lowering, statement)) return;
    }
    ir_return(builder, NULL);
}

static const IrPlace *hidden_global(IrModule *module, const char *name, IrScalar scalar) {
    return ir_place_variable(module, ir_global_new(module, name, ir_type_plain(module, scalar), (Span){0}));
}

// The program may overwrite _CYCLE and _SIMTIME, so their sources are kept apart.
static void set_built_ins(AwlProgram *program, IrBuilder *builder) {
    const IrPlace *scans = hidden_global(program->module, "awl.scans", IR_U64);
    const IrPlace *origin = hidden_global(program->module, "awl.origin_ms", IR_U32);
    IrValue *count = ir_load(builder, scans);
    IrValue *now = ir_convert(builder, IR_U32, IR_WRAP, ir_clock(builder, PLC_CLOCK_NOW_MS));
    IrValue *is_first = ir_binary_with(builder, IR_EQ, count, 0);
    IrValue *began = ir_select(builder, is_first, now, ir_load(builder, origin));
    ir_store(builder, origin, began);
    ir_store(builder, scans, ir_binary_with(builder, IR_ADD, count, 1));
    ir_store(builder, program->simulation_time->place, ir_binary(builder, IR_SUB, now, began));
    ir_store(builder, program->cycle_count->place, ir_convert(builder, IR_U32, IR_WRAP, count));
}

static IrFunction *lower_initial_values(AwlProgram *program, Span span) {
    IrFunction *function = ir_function_new(program->module, "initialise", IR_VOID, span);
    function->flags = IR_FUNCTION_COLD;
    IrBuilder builder = ir_builder_start(program->module, function);
    VEC_EACH (variable, program->variables) {
        if (variable->initial.integer == 0 && variable->initial.real == 0 && !signbit(variable->initial.real)) continue;
        builder.span = variable->span.begin ? variable->span : span;
        ir_store(&builder, variable->place, constant_value(&builder, variable->initial));
    }
    ir_return(&builder, NULL);
    return function;
}

// After the watchdog has ended a scan, the hook enters it again at the fault label, or just keeps the controller in
// RUN.
static IrFunction *lower_overrun(AwlLowering *lowering, IrFunction *scan) {
    IrModule *module = lowering->program->module;
    IrFunction *hook = ir_function_new(module, "overrun", IR_VOID, scan->span);
    IrBuilder builder = ir_builder_start(module, hook);
    if (lowering->program->reaction == AWL_FAULT_JUMPS) {
        const IrPlace *resumes = hidden_global(module, "awl.resumes", IR_BOOL);
        ir_store(&builder, resumes, ir_bool(&builder, true));
        ir_call(&builder, scan, (IrValue *[]){NULL});

        IrBlock *usual = ir_if(&lowering->builder, ir_load(&lowering->builder, resumes));
        ir_zero(&lowering->builder, resumes);
        ir_jump(&lowering->builder, way_to(lowering, lowering->program->fault_label, false_result(lowering)));
        ir_begin(&lowering->builder, usual);
    }
    ir_call_runtime(&builder, "plc_stay_running", IR_VOID, 0, (IrValue *[]){NULL});
    ir_return(&builder, NULL);
    return hook;
}

void awl_lower(AwlProgram *program) {
    IrModule *module = program->module;
    Span span = program->statements.items[0]->span;
    IrFunction *scan = ir_function_new(module, "main", IR_VOID, span);
    AwlLowering lowering = {.program = program,
                            .builder = ir_builder_start(module, scan),
                            .copies = ARENA_ARRAY(program->arena, IrBlock **, program->statements.count)};
    if (program->reaction != AWL_FAULT_STOPS) module->hooks[PLC_HOOK_OVERRUN] = lower_overrun(&lowering, scan);
    set_built_ins(program, &lowering.builder);
    ir_jump(&lowering.builder, way_to(&lowering, 0, false_result(&lowering)));
    VEC_EACH (statement, program->statements)
        for (AwlType type = 0; statement->starts_run && type < AWL_TYPE_COUNT; type++)
            if (awl_is_in(type, statement->entry_types)) lower_run(&lowering, statement_index, type);

    module->hooks[PLC_HOOK_INITIALISE] = lower_initial_values(program, span);
    VEC_PUSH(module->arena, module->tasks, ((IrTask){.name = "main", .trigger = PLC_TRIGGER_CYCLIC, .run = scan}));
}
