// FOR. It tests whether there is room for another step before it takes one, so it ends at a type's limit too.
#include "frontend/iec/statement.h"

// A value that is kept in a variable unless it is constant, so that no IR value lives across the loop's body.
typedef struct {
    IrValue *constant;
    const IrPlace *place;
} Kept;

static Kept keep(IrBuilder *ir, IrValue *value) {
    if (value->op == IR_CONSTANT) return (Kept){.constant = value};
    Kept kept = {.place = ir_scalar_temporary(ir, value->type)};
    ir_store(ir, kept.place, value);
    return kept;
}

static IrValue *recall(IrBuilder *ir, Kept kept) {
    return kept.constant ? kept.constant : ir_load(ir, kept.place);
}

// A limit or step, wide enough for its own value and the control variable's. NULL after an error.
static IrValue *loop_number(Context *context, const Expr *expr, const Type *control, bool is_step) {
    Unit *unit = context->unit;
    Operand number = operand_read(context, evaluate(context, expr, control));
    if (number.kind == OPERAND_INTEGER && !is_step && !type_holds(control, number.integer))
        diag_warning(unit->diag, WARNING_OVERFLOW, expr->span, "%s does not fit %s; the loop ends at that type's limit",
                     operand_spelling(context, &number), control->name);
    bool needs_check = number.kind != OPERAND_INTEGER && !(is_step && type_is_integer(number.type));
    Context checking = *context; // The conversion is only tried: under -ftrapv its code would fault.
    if (needs_check) checking.ir = context_for_checking(unit, context->scope).ir;
    if (needs_check && coerce(&checking, number, control->base, "cannot count to %s with %s").kind == OPERAND_INVALID)
        return NULL;
    number = operand_settle(context, number, control);
    if (number.type->kind == TYPE_REAL) number = round_to_integer(context, &number, ELEMENTARY(unit, LINT));
    if (number.kind == OPERAND_INVALID) return NULL;
    bool is_unsigned = (is_step ? number.value->type : control->ir->scalar) == IR_U64;
    return ir_convert(&context->ir, is_unsigned ? IR_U64 : IR_I64, IR_SATURATE, number.value);
}

// Whether another step of `distance` from `current` stays within `last`, which has the same type.
static IrValue *has_room(IrBuilder *ir, IrValue *is_down, IrValue *current, IrValue *last, IrValue *distance) {
    IrValue *from = ir_select(ir, is_down, last, current), *to = ir_select(ir, is_down, current, last);
    if (distance->op == IR_CONSTANT && distance->integer == 1) return ir_binary(ir, IR_LT, from, to);
    IrValue *gap = ir_bitcast(ir, ir_integer_scalar(ir_scalar_bits(to->type), false), ir_binary(ir, IR_SUB, to, from));
    return ir_binary(ir, IR_AND, ir_binary(ir, IR_LE, from, to),
                     ir_binary(ir, IR_GE, ir_convert(ir, IR_U64, IR_WRAP, gap), distance));
}

static IrValue *is_within(IrBuilder *ir, IrValue *is_down, IrValue *current, IrValue *last) {
    current = ir_convert(ir, last->type, IR_WRAP, current);
    return ir_select(ir, is_down, ir_binary(ir, IR_GE, current, last), ir_binary(ir, IR_LE, current, last));
}

// The variable ends one step past its last value, wrapped; a subrange stays at its last value.
static void step_on(Context *context, const Stmt *stmt, const Operand *control, Kept last, Kept step, IrBlock *body) {
    IrBuilder *ir = &context->ir;
    IrScalar scalar = control->type->ir->scalar;
    IrValue *by = recall(ir, step), *is_down = ir_binary_with(ir, IR_LT, by, 0), *current = ir_load(ir, control->place);
    IrValue *next = ir_binary(ir, IR_ADD, current, ir_convert(ir, scalar, IR_WRAP, by));
    bool is_subrange = control->type->ir->is_subrange;
    if (!is_subrange) ir_store(ir, control->place, next);
    // CODESYS reads the limit anew each time.
    bool reads_anew = !last.constant && unit_is_codesys(context->unit);
    IrValue *limit = reads_anew ? loop_number(context, stmt->last, control->type, false) : recall(ir, last);
    if (!limit) return;
    IrValue *distance = ir_bitcast(ir, IR_U64, ir_binary(ir, IR_ABS, by, NULL));
    IrValue *goes_on = has_room(ir, is_down, current, ir_convert(ir, scalar, IR_SATURATE, limit), distance);
    if (is_subrange) {
        IrBlock *stepping = ir_block_new(ir);
        ir_branch(ir, goes_on, stepping, context->loop->exit);
        ir_begin(ir, stepping);
        Operand checked = coerce(context, operand_value(control->type->base, next, control->span), control->type,
                                 "cannot assign %s to %s");
        store(context, control, &checked);
        goes_on = ir_bool(ir, true);
    }
    ir_branch(ir, goes_on, body, context->loop->exit);
}

static void lower_counted(Context *context, const Stmt *stmt, const Operand *control, IrValue *last, IrValue *step) {
    IrBuilder *ir = &context->ir;
    if (stmt->step && step->op == IR_CONSTANT && step->integer == 0)
        diag_error(context->unit->diag, stmt->step->span, "a step of 0 never ends");
    Kept kept_last = keep(ir, last), kept_step = keep(ir, step);
    IrBlock *body = ir_block_new(ir);
    ir_branch(ir, is_within(ir, ir_binary_with(ir, IR_LT, step, 0), ir_load(ir, control->place), last), body,
              context->loop->exit);
    ir_begin(ir, body);
    Variable *variable = stmt->expr->kind == EXPR_NAME ? control->variable : NULL;
    if (variable) variable->is_loop_control = true;
    lower_statements(context, stmt->body);
    if (variable) variable->is_loop_control = false;
    ir_begin(ir, context->loop->next);
    ir->span = stmt->expr->span;
    step_on(context, stmt, control, kept_last, kept_step, body);
    ir_begin(ir, context->loop->exit);
}

void lower_for(Context *context, const Stmt *stmt) {
    IrBuilder *ir = &context->ir;
    ir->span = stmt->expr->span;
    Operand control = evaluate_unread(context, stmt->expr);
    bool counts =
        type_is_integer(control.type) || (control.type->kind == TYPE_ENUMERATION && !unit_is_strict(context->unit));
    if (check_writable(context, &control) && !counts)
        operand_error(context, control.span, "FOR counts with an integer, not %s", control.type->name);
    IrValue *last = NULL, *step = NULL;
    if (counts && control.kind == OPERAND_PLACE) {
        Operand first = evaluate_as(context, stmt->first, control.type, "cannot assign %s to %s");
        last = loop_number(context, stmt->last, control.type, false);
        step = stmt->step ? loop_number(context, stmt->step, control.type, true) : ir_integer(ir, IR_I64, 1);
        store(context, &control, &first);
    }
    const Loop *outer = context->loop, loop = {ir_block_new(ir), ir_block_new(ir)};
    context->loop = &loop;
    if (last && step)
        lower_counted(context, stmt, &control, last, step);
    else
        lower_statements(context, stmt->body);
    context->loop = outer;
}
