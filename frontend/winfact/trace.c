// Follows the type of the current result along every path. No label or jump stands inside a bracket, so that one
// type is all that passes from run to run.
#include "frontend/winfact/program.h"

typedef struct {
    uint32_t start;
    AwlType type;
} Entry;

typedef struct {
    AwlProgram *program;
    VEC(Entry) entries;
} Tracer;

static bool needs_result(AwlProgram *program, uint32_t index) {
    AwlStatement **statements = program->statements.items;
    const AwlInstruction *instruction = statements[index]->instruction;
    if (!instruction) return index + 1 < program->statements.count && statements[index + 1]->needs_result;
    if (instruction->is_conditional) return true;
    switch (instruction->action) {
    case AWL_LOAD:
    case AWL_RETURN: return false;
    case AWL_CALL: return statements[index + 1]->needs_result;
    case AWL_JUMP: return statements[index]->partner < index || statements[statements[index]->partner]->needs_result;
    default: return true;
    }
}

// The copies of a run meet again where the current result is replaced.
static void find_runs(AwlProgram *program) {
    for (uint32_t i = program->statements.count; i-- > 0;) {
        AwlStatement *statement = program->statements.items[i];
        statement->needs_result = needs_result(program, i);
        statement->starts_run =
            i == 0 || statement->is_label || (statement->instruction->action == AWL_LOAD && !statement->is_in_bracket);
    }
}

static void enter(Tracer *tracer, uint32_t start, AwlType type) {
    AwlStatement *statement = tracer->program->statements.items[start];
    if (!statement->needs_result) type = AWL_BOOL;
    if (awl_is_in(type, statement->entry_types)) return;
    statement->entry_types |= 1U << type;
    VEC_PUSH(tracer->program->arena, tracer->entries, ((Entry){start, type}));
}

// Enters the runs that a statement jumps to. Returns whether the next statement can follow it.
static bool follow_jumps(Tracer *tracer, uint32_t index, AwlType type) {
    AwlStatement **statements = tracer->program->statements.items;
    const AwlStatement *statement = statements[index];
    switch (statement->instruction->action) {
    case AWL_JUMP_LIST:
        for (uint32_t i = index + 1; i <= statement->partner; i++)
            if (!statements[i]->is_label) enter(tracer, statements[i]->partner, type);
        return false;
    case AWL_JUMP: enter(tracer, statement->partner, type); return statement->instruction->is_conditional;
    case AWL_RETURN: return statement->instruction->is_conditional;
    default: return true;
    }
}

static AwlType apply(AwlStatement *statement, const AwlInstruction *instruction, AwlType left, AwlType right) {
    AwlType result = awl_result_type(instruction, left, right);
    *(result == AWL_NO_TYPE ? &statement->wrong_types : &statement->sound_types) |= 1U << left;
    statement->traced_right_type = right;
    return result;
}

static void trace_run(Tracer *tracer, Entry entry) {
    AwlProgram *program = tracer->program;
    AwlType type = entry.type, saved[AWL_MAX_BRACKET_DEPTH] = {0};
    uint32_t depth = 0;
    for (uint32_t i = entry.start; i < program->statements.count; i++) {
        AwlStatement *statement = program->statements.items[i];
        if (i > entry.start && statement->starts_run) {
            enter(tracer, i, type);
            return;
        }
        if (statement->is_label) continue;
        if (statement->opens_bracket) {
            saved[depth++] = type;
            type = statement->operand_type;
        } else if (statement->instruction->action == AWL_CLOSE && depth > 0) {
            type = apply(statement, program->statements.items[statement->partner]->instruction, saved[--depth], type);
        } else {
            type = apply(statement, statement->instruction, type, statement->operand_type);
        }
        if (type == AWL_NO_TYPE || !follow_jumps(tracer, i, type)) return;
    }
}

// A run that has one copy may as well take in the loads that follow it.
static void merge_runs(AwlProgram *program) {
    bool has_one_copy = false;
    VEC_EACH (statement, program->statements) {
        if (!statement->starts_run) continue;
        if (has_one_copy && !statement->is_label)
            statement->starts_run = false;
        else
            has_one_copy = __builtin_popcount(statement->entry_types) == 1;
    }
}

void awl_trace_types(AwlProgram *program) {
    Tracer tracer = {.program = program};
    find_runs(program);
    enter(&tracer, 0, AWL_BOOL);
    if (program->reaction == AWL_FAULT_JUMPS) enter(&tracer, program->fault_label, AWL_BOOL);
    VEC_EACH (entry, tracer.entries) trace_run(&tracer, entry);
    merge_runs(program);
}
