// Durations, dates and times of day. Each type counts some unit, which its IR type states; dates count from 1970.
#include "rtlib/literal/time.h"
#include "frontend/iec/lower.h"

#include <string.h>

static IrValue *floor_divide(IrBuilder *ir, IrValue *value, int64_t divisor) {
    IrValue *is_inexact = ir_binary_with(ir, IR_LT, ir_binary_with(ir, IR_MOD, value, divisor), 0);
    return ir_binary(ir, IR_SUB, ir_binary_with(ir, IR_DIV, value, divisor),
                     ir_convert(ir, IR_I64, IR_WRAP, is_inexact));
}

IrValue *time_rescale(Context *context, IrValue *count, int64_t from_ns, int64_t to_ns, bool floors) {
    IrBuilder *ir = &context->ir;
    count = ir_convert(ir, IR_I64, IR_WRAP, count);
    if (from_ns >= to_ns) return ir_binary_with(ir, IR_MUL, count, from_ns / to_ns);
    return floors ? floor_divide(ir, count, to_ns / from_ns) : ir_binary_with(ir, IR_DIV, count, to_ns / from_ns);
}

static Operand time_of(Context *context, const Type *type, IrValue *count, Span span) {
    return operand_value(type, ir_convert(&context->ir, type->ir->scalar, IR_WRAP, count), span);
}

static IrValue *start_of_day(IrBuilder *ir, IrValue *count, int64_t unit_ns) {
    return ir_binary_with(ir, IR_MUL, floor_divide(ir, count, PLC_NS_PER_DAY / unit_ns), PLC_NS_PER_DAY / unit_ns);
}

Operand time_convert(Context *context, Operand operand, const Type *type) {
    IrBuilder *ir = &context->ir;
    const Type *from = operand.type;
    if (from->ir == type->ir) return operand_value(type, operand.value, operand.span);
    IrValue *count = ir_convert(ir, IR_I64, IR_WRAP, operand.value);
    if (from->kind == TYPE_DATE_AND_TIME && type->kind == TYPE_DATE) count = start_of_day(ir, count, from->ir->unit_ns);
    if (from->kind == TYPE_DATE_AND_TIME && type->kind == TYPE_TIME_OF_DAY)
        count = ir_binary(ir, IR_SUB, count, start_of_day(ir, count, from->ir->unit_ns));
    return time_of(context, type,
                   time_rescale(context, count, from->ir->unit_ns, type->ir->unit_ns, from->kind != TYPE_DURATION),
                   operand.span);
}

Operand time_literal(Context *context, const Expr *literal, const Type *hint) {
    Unit *unit = context->unit;
    const Type *type = type_elementary_named(unit, literal->type_name, strlen(literal->type_name));
    if (hint && hint->kind == type->kind && type_widens(unit, type, hint)) type = hint->base;
    const int64_t ns_per_day = PLC_NS_PER_DAY;
    WideInt ns = (WideInt)literal->days * ns_per_day + literal->ns, count = ns / type->ir->unit_ns;
    bool wraps = type->kind == TYPE_DURATION && count < 0 && count >= INT32_MIN && !type_holds(type, count);
    if (!type_holds(type, count) && !wraps)
        return operand_error(context, literal->span, "this lies outside the range of %s", type->name);
    if (ns % type->ir->unit_ns || wraps)
        diag_warning(unit->diag, WARNING_OVERFLOW, literal->span, "%s cannot hold this exactly", type->name);
    return operand_value(type, ir_integer(&context->ir, type->ir->scalar, count), literal->span);
}

static Operand scale_by_real(Context *context, IrOp op, const Operand *duration, IrValue *factor, Span span) {
    IrBuilder *ir = &context->ir;
    IrValue *by = ir_convert(ir, IR_F64, IR_WRAP, factor);
    if (op == IR_DIV) ir_check(ir, ir_binary_with(ir, IR_NE, by, 0), PLC_FAULT_DIV_ZERO);
    IrValue *scaled = ir_binary(ir, op, ir_convert(ir, IR_F64, IR_WRAP, duration->value), by);
    // A REAL has seven digits: without this, T#1s * 0.1 would be 100.000001 ms.
    int64_t step = factor->type == IR_F32 && !type_is_long_time(duration->type) && duration->type->ir->unit_ns == 1
                       ? PLC_NS_PER_US
                       : 1;
    IrValue *steps = ir_round(ir, IR_I64, IR_TIES_TO_EVEN, IR_SATURATE, ir_binary_with(ir, IR_DIV, scaled, step));
    return time_of(context, duration->type, ir_arithmetic(ir, IR_MUL, IR_SATURATE, steps, ir_integer(ir, IR_I64, step)),
                   span);
}

static Operand scale(Context *context, IrOp op, Operand duration, Operand factor, Span span) {
    IrBuilder *ir = &context->ir;
    factor = operand_settle(context, factor, NULL);
    if (!type_is_number(factor.type)) return operand_nothing(span);
    if (factor.type->kind == TYPE_REAL) return scale_by_real(context, op, &duration, factor.value, span);
    IrValue *by = ir_convert(ir, IR_I64, IR_SATURATE, factor.value);
    if (op == IR_DIV) check_divisor(context, by, factor.span);
    return time_of(context, duration.type, ir_binary(ir, op, ir_convert(ir, IR_I64, IR_WRAP, duration.value), by),
                   span);
}

// The result is the long form of `result` if either operand is long.
static Operand add_or_subtract(Context *context, Operator op, Elementary result, const Operand *left,
                               const Operand *right, Span span) {
    IrBuilder *ir = &context->ir;
    const Type *type =
        context->unit->elementary[result + (type_is_long_time(left->type) || type_is_long_time(right->type))];
    int64_t unit_ns = type->ir->unit_ns;
    IrValue *first = time_rescale(context, left->value, left->type->ir->unit_ns, unit_ns, false);
    IrValue *second = time_rescale(context, right->value, right->type->ir->unit_ns, unit_ns, false);
    IrValue *sum = ir_binary(ir, op == OPERATOR_ADD ? IR_ADD : IR_SUB, first, second);
    if (type->kind == TYPE_TIME_OF_DAY && !unit_is_codesys(context->unit))
        sum = ir_binary(ir, IR_SUB, sum, start_of_day(ir, sum, unit_ns));
    return time_of(context, type, sum, span);
}

Operand time_arithmetic(Context *context, Operator op, Operand left, Operand right, Span span) {
    Unit *unit = context->unit;
    left.type = left.type->base;
    right.type = right.type->base;
    TypeKind first = left.type->kind, second = right.type->kind;
    if ((op == OPERATOR_MUL || op == OPERATOR_DIV) && first == TYPE_DURATION)
        return scale(context, op == OPERATOR_MUL ? IR_MUL : IR_DIV, left, right, span);
    bool commutes =
        op == OPERATOR_MUL ? second == TYPE_DURATION : op == OPERATOR_ADD && first == TYPE_DURATION && second > first;
    if (commutes && !unit_is_strict(unit)) return time_arithmetic(context, op, right, left, span);
    if (op > OPERATOR_SUB || !type_is_time(left.type) || !type_is_time(right.type)) return operand_nothing(span);
    if (first == second && (op == OPERATOR_SUB || first == TYPE_DURATION))
        return add_or_subtract(context, op, ELEMENTARY_TIME, &left, &right, span);
    if (second == TYPE_DURATION && (first != TYPE_DATE || unit_is_codesys(unit)))
        return add_or_subtract(context, op,
                               first == TYPE_DATE          ? ELEMENTARY_DATE
                               : first == TYPE_TIME_OF_DAY ? ELEMENTARY_TOD
                                                           : ELEMENTARY_DT,
                               &left, &right, span);
    if (op == OPERATOR_ADD && first == TYPE_DATE && second == TYPE_TIME_OF_DAY)
        return add_or_subtract(context, op, ELEMENTARY_DT, &left, &right, span);
    return operand_nothing(span);
}
