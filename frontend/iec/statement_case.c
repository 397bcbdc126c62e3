// CASE. The first label that matches counts.
#include "frontend/iec/statement.h"

#include <stdlib.h>

// A wider range is compared, and not spelled out for the switch.
enum { MAX_SWITCHED_RANGE = 64 };

typedef struct {
    WideInt low, high;
    uint32_t order;
    IrBlock *target;
    Span span;
} Choice;

typedef VEC(Choice) ChoiceVec;

static bool label_value(Context *context, const Expr *expr, const Type *selector, WideInt *value) {
    Operand label = operand_read(context, evaluate(context, expr, selector));
    bool is_number = type_is_integer(selector) && (label.kind == OPERAND_INTEGER || type_is_integer(label.type));
    if (!is_number)
        label = coerce(context, label, selector->ir->is_subrange ? selector->base : selector,
                       "a label of %s cannot select %s");
    if (!operand_constant(context, label, value)) return false;
    if (!type_holds(selector, *value))
        diag_warning(context->unit->diag, WARNING_OVERFLOW, expr->span, "%s does not fit %s",
                     operand_spelling(context, &label), selector->name);
    return true;
}

static void add_choices(Context *context, const Branch *group, const Operand *selector, IrBlock *target,
                        ChoiceVec *choices) {
    VEC_EACH (label, group->labels) {
        Choice choice = {.order = choices->count, .target = target, .span = label.span};
        if (!label_value(context, label.value, selector->type, &choice.low)) continue;
        choice.high = choice.low;
        if (label.high && !label_value(context, label.high, selector->type, &choice.high)) continue;
        if (choice.low > choice.high)
            diag_error(context->unit->diag, label.span, "this range is empty: its lower end is above its upper end");
        WideInt min = ir_scalar_min(selector->value->type), max = ir_scalar_max(selector->value->type);
        if (choice.low < min) choice.low = min;
        if (choice.high > max) choice.high = max;
        if (choice.low <= choice.high) VEC_PUSH(context->unit->arena, *choices, choice);
    }
}

static int by_value(const void *a, const void *b) {
    const Choice *first = a, *second = b;
    if (first->low != second->low) return first->low < second->low ? -1 : 1;
    return first->order < second->order ? -1 : 1;
}

static void warn_of_duplicate(Context *context, const Choice *choice, const Choice *earlier) {
    diag_warning(context->unit->diag, WARNING_DUPLICATE_CASE, choice->span,
                 "an earlier label already takes this value");
    diag_note(context->unit->diag, earlier->span, "the earlier label");
}

static const Choice *range_with(ChoiceVec ranges, WideInt value) {
    for (uint32_t i = 0; i < ranges.count; i++)
        if (ranges.items[i].low <= value && value <= ranges.items[i].high) return &ranges.items[i];
    return NULL;
}

// Single values go to a switch, and wide ranges are tested after it.
static void branch_on(Context *context, IrValue *selector, ChoiceVec choices, IrBlock *otherwise) {
    Arena *arena = context->unit->arena;
    IrBuilder *ir = &context->ir;
    ChoiceVec values = {0}, ranges = {0};
    VEC_EACH (choice, choices) {
        if (choice.high - choice.low >= MAX_SWITCHED_RANGE) {
            VEC_PUSH(arena, ranges, choice);
            continue;
        }
        for (; choice.low <= choice.high; choice.low++) {
            const Choice *cover = range_with(ranges, choice.low);
            if (cover)
                warn_of_duplicate(context, &choice, cover);
            else
                VEC_PUSH(arena, values, choice);
        }
    }
    if (values.count) qsort(values.items, values.count, sizeof *values.items, by_value);
    IrBlock *unmatched = ir_block_new(ir);
    IrValue *choose = ir_switch(ir, selector, unmatched);
    for (uint32_t i = 0, first = 0; i < values.count; i++) {
        if (values.items[i].low != values.items[first].low) first = i;
        if (first == i)
            ir_switch_add(ir, choose, values.items[i].low, values.items[i].target);
        else
            warn_of_duplicate(context, &values.items[i], &values.items[first]);
    }
    ir_begin(ir, unmatched);
    VEC_EACH (range, ranges) {
        IrBlock *next = ir_block_new(ir);
        ir_branch(ir,
                  ir_binary(ir, IR_AND, ir_binary_with(ir, IR_GE, selector, range.low),
                            ir_binary_with(ir, IR_LE, selector, range.high)),
                  range.target, next);
        ir_begin(ir, next);
    }
    ir_jump(ir, otherwise);
}

void lower_case(Context *context, const Stmt *stmt) {
    IrBuilder *ir = &context->ir;
    ir->span = stmt->expr->span;
    Operand selector = operand_settle(context, evaluate(context, stmt->expr, NULL), NULL);
    TypeKind kind = selector.type->kind;
    if (kind != TYPE_INVALID && !type_is_integer(selector.type) && kind != TYPE_ENUMERATION && kind != TYPE_CHAR &&
        kind != TYPE_BOOL)
        selector = operand_error(context, selector.span, "CASE needs an integer or an enumeration, not %s",
                                 selector.type->name);
    if (kind == TYPE_BOOL) selector.value = ir_convert(ir, IR_U8, IR_WRAP, selector.value);
    IrBlock *otherwise = ir_block_new(ir), *done = ir_block_new(ir);
    IrBlock **targets = ARENA_ARRAY(context->unit->arena, IrBlock *, stmt->branches.count);
    ChoiceVec choices = {0};
    VEC_EACH (group, stmt->branches) {
        targets[group_index] = ir_block_new(ir);
        if (selector.kind != OPERAND_INVALID) add_choices(context, &group, &selector, targets[group_index], &choices);
    }
    if (selector.kind != OPERAND_INVALID) branch_on(context, selector.value, choices, otherwise);
    VEC_EACH (group, stmt->branches) {
        ir_begin(ir, targets[group_index]);
        lower_statements(context, group.body);
        ir_jump(ir, done);
    }
    ir_begin(ir, otherwise);
    lower_statements(context, stmt->body);
    ir_begin(ir, done);
}
