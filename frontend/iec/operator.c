// The operators.
#include "frontend/iec/lower.h"

// Stands for any result that no type holds.
#define BEYOND ((WideInt)1 << 100)

static const IrOp ir_ops[] = {
    [OPERATOR_ADD] = IR_ADD, [OPERATOR_SUB] = IR_SUB, [OPERATOR_MUL] = IR_MUL, [OPERATOR_DIV] = IR_DIV,
    [OPERATOR_MOD] = IR_MOD, [OPERATOR_AND] = IR_AND, [OPERATOR_OR] = IR_OR,   [OPERATOR_XOR] = IR_XOR,
    [OPERATOR_EQ] = IR_EQ,   [OPERATOR_NE] = IR_NE,   [OPERATOR_LT] = IR_LT,   [OPERATOR_LE] = IR_LE,
    [OPERATOR_GT] = IR_GT,   [OPERATOR_GE] = IR_GE,
};

static bool is_logic(Operator op) {
    return op >= OPERATOR_AND && op <= OPERATOR_XOR;
}

static bool is_number_literal(const Operand *operand) {
    return operand->kind == OPERAND_INTEGER || operand->kind == OPERAND_REAL;
}

IrOverflow overflow_rule(const Context *context, const Type *type) {
    bool is_counted = type->kind == TYPE_SIGNED || type->kind == TYPE_UNSIGNED;
    return is_counted && context->unit->options->traps_overflow && !context->scope->is_library ? IR_TRAP : IR_WRAP;
}

// ---- Literals. They are exact until they meet a type; a real one is worked out in both precisions.

static void make_real(Operand *literal) {
    if (literal->kind == OPERAND_REAL) return;
    WideInt integer = literal->integer;
    literal->kind = OPERAND_REAL;
    literal->real = (double)integer;
    literal->single = (float)integer;
}

static WideInt product(WideInt a, WideInt b) {
    WideInt result;
    return __builtin_mul_overflow(a, b, &result) ? BEYOND : result;
}

static bool is_beyond(WideInt value) {
    return value > UINT64_MAX || value < -(WideInt)UINT64_MAX - 1;
}

static WideInt integer_power(WideInt base, WideInt exponent) {
    if (base >= -1 && base <= 1) return exponent == 0 || (base == -1 && exponent % 2 == 0) ? 1 : base;
    WideInt result = 1;
    for (; exponent && !is_beyond(result); exponent--) result = product(result, base);
    return result;
}

// Each of these returns false where the operation is left to the typed code.
static bool fold_integers(Context *context, Operator op, Operand *left, const Operand *right) {
    WideInt a = left->integer, b = right->integer, result;
    if (((op == OPERATOR_DIV || op == OPERATOR_MOD) && !b) || (op == OPERATOR_POWER && b < 0)) return false;
    switch (op) {
    case OPERATOR_ADD: result = a + b; break;
    case OPERATOR_SUB: result = a - b; break;
    case OPERATOR_MUL: result = product(a, b); break;
    case OPERATOR_DIV: result = a / b; break;
    case OPERATOR_MOD: result = a % b; break;
    case OPERATOR_POWER: result = integer_power(a, b); break;
    case OPERATOR_AND: result = a & b; break;
    case OPERATOR_OR: result = a | b; break;
    case OPERATOR_XOR: result = a ^ b; break;
    default: {
        IrValue *order = ir_integer(&context->ir, IR_I32, (a > b) - (a < b));
        *left = operand_bool(context, ir_binary_with(&context->ir, ir_ops[op], order, 0), left->span);
        return true;
    }
    }
    left->is_pattern = is_logic(op) && result < 0 && (left->is_pattern || right->is_pattern);
    left->integer = result;
    if (is_beyond(result)) *left = operand_error(context, left->span, "this number is too large for any integer type");
    return true;
}

static bool fold_reals(Context *context, Operator op, Operand *left, Operand right) {
    if (op > OPERATOR_DIV) return false;
    IrBuilder *ir = &context->ir;
    make_real(left);
    make_real(&right);
    left->real = ir_binary(ir, ir_ops[op], ir_real(ir, IR_F64, left->real), ir_real(ir, IR_F64, right.real))->real;
    left->single =
        (float)ir_binary(ir, ir_ops[op], ir_real(ir, IR_F32, left->single), ir_real(ir, IR_F32, right.single))->real;
    return true;
}

// ---- Typed operands

Operand as_real(Context *context, Operand operand, const Type *hint, const char *what) {
    Unit *unit = context->unit;
    operand = operand_read(context, operand);
    if (operand.kind == OPERAND_INTEGER) make_real(&operand);
    operand = operand_settle(context, operand, hint);
    if (operand.kind == OPERAND_INVALID || operand.type->kind == TYPE_REAL) return operand;
    if (!type_is_integer(operand.type))
        return operand_error(context, operand.span, "%s needs a number, not %s", what, operand.type->name);
    bool is_hinted = hint && hint->kind == TYPE_REAL;
    const Type *type = is_hinted ? hint->base : ELEMENTARY(unit, LREAL);
    operand = operand_value(type, ir_convert(&context->ir, type->ir->scalar, IR_WRAP, operand.value), operand.span);
    operand.is_flexible = !is_hinted;
    return operand;
}

static Operand power(Context *context, Operand base, Operand exponent, const Type *hint) {
    IrBuilder *ir = &context->ir;
    if (exponent.type->kind == TYPE_REAL && !exponent.is_flexible) hint = exponent.type;
    base = as_real(context, base, hint, "a power");
    exponent = as_real(context, exponent, base.type, "a power");
    if (base.kind == OPERAND_INVALID || exponent.kind == OPERAND_INVALID)
        return operand_error(context, base.span, NULL);
    IrValue *times = ir_convert(ir, base.value->type, IR_WRAP, exponent.value);
    bool is_square = times->op == IR_CONSTANT && times->real == 2;
    base.value = is_square ? ir_binary(ir, IR_MUL, base.value, base.value) : ir_binary(ir, IR_POW, base.value, times);
    return base;
}

void check_divisor(Context *context, IrValue *divisor, Span span) {
    if (divisor->op == IR_CONSTANT && divisor->integer == 0)
        diag_warning(context->unit->diag, WARNING_DIV_BY_ZERO, span, "division by zero");
    ir_check(&context->ir, ir_binary_with(&context->ir, IR_NE, divisor, 0), PLC_FAULT_DIV_ZERO);
}

static Operand refuse(Context *context, Operator op, const Operand *left, const Operand *right, Span span) {
    return operand_error(context, span, "'%s' cannot take %s and %s", operator_text(op), operand_description(left),
                         operand_description(right));
}

static Operand arithmetic(Context *context, Operator op, Operand left, Operand right, Span span) {
    IrBuilder *ir = &context->ir;
    const Type *type = left.type;
    if (!type_is_number(type) || (op == OPERATOR_MOD && type->kind == TYPE_REAL))
        return refuse(context, op, &left, &right, span);
    if (type->kind == TYPE_BITS) report_extension(context->unit->compilation, span, "arithmetic on a bit string");
    if (op == OPERATOR_MUL && type->ir->scalar == IR_U16) { // The product may pass the largest i32.
        left.value = ir_convert(ir, IR_I64, IR_WRAP, left.value);
        right.value = ir_convert(ir, IR_I64, IR_WRAP, right.value);
    }
    if (op >= OPERATOR_DIV && type->kind != TYPE_REAL) check_divisor(context, right.value, right.span);
    left.value = ir_arithmetic(ir, ir_ops[op], overflow_rule(context, type), left.value, right.value);
    return left;
}

static bool has_logic(Context *context, const Operand *operand, Span span) {
    const Type *type = operand->type;
    if (type_is_integer(type) && type->kind != TYPE_BITS && !operand->is_flexible)
        report_extension(context->unit->compilation, span, "logic on an integer");
    return type->kind == TYPE_BOOL || type_is_integer(type);
}

static Operand compare(Context *context, Operator op, Operand left, Operand right, Span span) {
    IrBuilder *ir = &context->ir;
    bool is_equality = op == OPERATOR_EQ || op == OPERATOR_NE;
    if (left.kind == OPERAND_TEXT) {
        IrText first = operand_joined(context, &left), second = operand_joined(context, &right);
        IrValue *outcome = is_equality ? ir_text_equal(ir, first, second) : ir_text_compare(ir, first, second);
        return operand_bool(context, ir_binary_with(ir, ir_ops[op], outcome, is_equality), span);
    }
    if (left.kind != OPERAND_VALUE) return refuse(context, op, &left, &right, span);
    if (is_equality && left.type->kind == TYPE_REAL)
        diag_warning(context->unit->diag, WARNING_FLOAT_EQUAL, span,
                     "real values are rarely exactly equal; compare their difference");
    return operand_bool(context, ir_binary(ir, ir_ops[op], left.value, right.value), span);
}

static Operand address_as_number(Context *context, Operand operand) {
    if (!type_is_address(operand.type)) return operand;
    return operand_value(ELEMENTARY(context->unit, DWORD), ir_convert(&context->ir, IR_U32, IR_WRAP, operand.value),
                         operand.span);
}

static Operand with_address(Context *context, Operator op, Operand left, Operand right, Span span) {
    IrBuilder *ir = &context->ir;
    if (op == OPERATOR_ADD && !type_is_address(left.type)) return with_address(context, op, right, left, span);
    bool is_raw = left.type->is_raw || right.type->is_raw;
    if (!is_raw && (op == OPERATOR_EQ || op == OPERATOR_NE)) {
        Operand *other = type_is_address(left.type) ? &right : &left;
        if (!type_is_address(other->type))
            *other = coerce(context, *other, other == &left ? right.type : left.type, "cannot compare %s with %s");
        return other->kind == OPERAND_INVALID ? *other : compare(context, op, left, right, span);
    }
    if (!is_raw) return refuse(context, op, &left, &right, span);
    if (op > OPERATOR_SUB || !type_is_address(left.type) || type_is_address(right.type))
        return apply_binary(context, op, address_as_number(context, left), address_as_number(context, right), span,
                            NULL);
    IrValue *bytes = operand_as_i64(context, right, "a pointer's step");
    if (!bytes) return operand_error(context, span, NULL);
    bytes = ir_convert(ir, IR_I32, IR_WRAP, bytes); // Alike on every target, also for a DWORD that has wrapped.
    return operand_value(
        left.type, ir_offset(ir, left.value, op == OPERATOR_SUB ? ir_binary(ir, IR_NEG, bytes, NULL) : bytes), span);
}

// A mask such as 16#FF00 suits an INT, whose bits it spells.
static void fit_mask(Operand *mask, const Operand *other) {
    if (mask->kind != OPERAND_INTEGER || other->kind != OPERAND_VALUE || other->type->kind != TYPE_SIGNED) return;
    WideInt modulus = (WideInt)1 << type_bits(other->type);
    if (mask->integer >= modulus / 2 && mask->integer < modulus) mask->integer -= modulus;
}

static Operand combine(Context *context, Operator op, Operand left, Operand right, Span span, const Type *hint) {
    if (left.kind == OPERAND_INVALID || right.kind == OPERAND_INVALID) return operand_error(context, span, NULL);
    if (is_number_literal(&left) && is_number_literal(&right)) {
        bool are_integers = left.kind == OPERAND_INTEGER && right.kind == OPERAND_INTEGER;
        if (are_integers ? fold_integers(context, op, &left, &right) : fold_reals(context, op, &left, right))
            return left;
    }
    if (op == OPERATOR_POWER) return power(context, left, right, hint);
    if (type_is_address(left.type) || type_is_address(right.type)) return with_address(context, op, left, right, span);
    if (op <= OPERATOR_MOD && (type_is_time(left.type) || type_is_time(right.type))) {
        Operand result = time_arithmetic(context, op, left, right, span);
        return result.kind == OPERAND_NOTHING ? refuse(context, op, &left, &right, span) : result;
    }
    if (is_logic(op)) {
        fit_mask(&left, &right);
        fit_mask(&right, &left);
    }
    Operand both[] = {left, right};
    if (!unify(context, both, 2, hint, "an operator")) return operand_error(context, span, NULL);
    if (op >= OPERATOR_EQ) return compare(context, op, both[0], both[1], span);
    if (both->type->kind == TYPE_ENUMERATION && !unit_is_strict(context->unit)) both->type = both->type->element;
    if (!is_logic(op)) return arithmetic(context, op, both[0], both[1], span);
    if (!has_logic(context, both, span)) return refuse(context, op, &left, &right, span);
    both->value = ir_binary(&context->ir, ir_ops[op], both[0].value, both[1].value);
    return both[0];
}

Operand apply_binary(Context *context, Operator op, Operand left, Operand right, Span span, const Type *hint) {
    left = operand_read(context, left);
    right = operand_read(context, right);
    Operand result = combine(context, op, left, right, span, hint);
    result.span = span;
    return result;
}

static Operand unary_literal(Operator op, Operand literal) {
    if (op == OPERATOR_NEGATE && literal.kind == OPERAND_REAL) {
        literal.real = -literal.real;
        literal.single = -literal.single;
    } else if (op != OPERATOR_PLUS) {
        literal.integer = op == OPERATOR_NOT ? ~literal.integer : -literal.integer;
        literal.is_pattern = op == OPERATOR_NOT && literal.integer < 0;
    }
    return literal;
}

Operand apply_unary(Context *context, Operator op, Operand operand, Span span) {
    operand = operand_read(context, operand);
    operand.span = span;
    if (operand.kind == OPERAND_INTEGER || (operand.kind == OPERAND_REAL && op != OPERATOR_NOT))
        return unary_literal(op, operand);
    operand = operand_settle(context, operand, NULL);
    if (operand.kind == OPERAND_INVALID) return operand;
    const Type *type = operand.type->base;
    if (op == OPERATOR_NOT ? !has_logic(context, &operand, span) : !type_is_number(type) && type->kind != TYPE_DURATION)
        return operand_error(context, span, "'%s' cannot take %s", operator_text(op), operand.type->name);
    if (op == OPERATOR_NOT) {
        operand.value = ir_not(&context->ir, ir_convert(&context->ir, type->ir->scalar, IR_WRAP, operand.value));
    } else if (op == OPERATOR_NEGATE) {
        if (type_is_integer(type) && !operand.is_flexible) unify(context, &operand, 1, NULL, "'-'");
        operand.value = ir_arithmetic(&context->ir, IR_NEG, overflow_rule(context, type), operand.value, NULL);
    }
    operand.type = type;
    return operand;
}
