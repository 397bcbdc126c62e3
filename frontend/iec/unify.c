// Finds the one type in which several operands are combined. Integers narrower than 32 bits are computed in 32, and
// keep their declared type for the checks.
#include "frontend/iec/lower.h"

const Type *hint_beside(Context *context, const Operand *left, const Type *hint) {
    if (left->kind != OPERAND_VALUE || left->is_flexible) return hint;
    bool hint_is_wider =
        hint && type_is_integer(hint) && type_is_integer(left->type) && type_widens(context->unit, left->type, hint);
    return hint_is_wider && !left->type->enumerators.count ? hint : left->type;
}

// The type of the operands that have one of their own; NULL if none has, and type_invalid if they disagree.
static const Type *join_typed(Context *context, const Operand *operands, uint32_t count, const char *what) {
    const Type *type = NULL;
    for (const Operand *operand = operands; operand < operands + count; operand++) {
        if (operand->kind == OPERAND_INVALID) return &type_invalid;
        if (operand->kind >= OPERAND_INTEGER || operand->is_flexible ||
            (operand->kind == OPERAND_TEXT && operand->literal))
            continue;
        const Type *own = operand->type;
        bool is_string = own->kind == TYPE_STRING;
        if (!type || type_same(context->unit, type, own) || (is_string && type->base == own->element)) {
            type = own;
            continue;
        }
        bool is_character = type->kind == TYPE_STRING && own->base == type->element;
        const Type *joined = is_character ? type : type_join(context->unit, type, own);
        if (!joined)
            return operand_error(context, operand->span, "%s cannot combine %s with %s", what, type->name, own->name)
                .type;
        type = joined;
    }
    return type;
}

static bool is_real(const Operand *operand) {
    return operand->kind == OPERAND_REAL || (operand->is_flexible && operand->type->kind == TYPE_REAL);
}

static const Type *admit_integer(Unit *unit, const Type *type, const Operand *operand) {
    WideInt value = operand->is_pattern ? ~operand->integer : operand->integer;
    if (type_holds(type, value)) return type;
    const Type *own = type_holding(unit, type->kind, value, value), *joined = own ? type_join(unit, type, own) : NULL;
    return joined ? joined : type;
}

// Widens `type`, which may be NULL, for an operand that has no firm type.
static const Type *admit(Context *context, const Type *type, const Operand *operand, const Type *hint) {
    Unit *unit = context->unit;
    if (operand->kind == OPERAND_TEXT)
        return !type || (type->kind == TYPE_CHAR && operand->text.items[0].max_length != 1) ? operand->type->base
                                                                                            : type;
    if (type && type->kind == TYPE_ENUMERATION && operand->kind == OPERAND_INTEGER && !unit_is_strict(unit))
        type = type->element;
    if (!type || !type_is_integer(type)) return type;
    if (is_real(operand)) {
        const Type *joined = type_join(unit, type, hint && hint->kind == TYPE_REAL ? hint : ELEMENTARY(unit, REAL));
        return joined ? joined : ELEMENTARY(unit, LREAL);
    }
    return operand->kind == OPERAND_INTEGER ? admit_integer(unit, type, operand) : type;
}

// For operands that all lack a firm type.
static const Type *choose_type(Context *context, Operand *operands, uint32_t count, const Type *hint,
                               bool *is_flexible) {
    Unit *unit = context->unit;
    bool has_real = false;
    *is_flexible = !hint || (!type_is_integer(hint) && hint->kind != TYPE_BOOL);
    const Type *type = *is_flexible ? ELEMENTARY(unit, DINT) : hint->base;
    for (uint32_t i = 0; i < count; i++) {
        if (operands[i].kind == OPERAND_ENUMERATOR) {
            *is_flexible = false;
            operands[i] = operand_settle(context, operands[i], hint);
            return operands[i].type;
        }
        has_real |= is_real(&operands[i]);
        if (operands[i].is_flexible && *is_flexible && type_bits(operands[i].type) >= type_bits(type))
            type = operands[i].type;
        if (operands[i].kind == OPERAND_INTEGER && type_is_integer(type))
            type = admit_integer(unit, type, &operands[i]);
    }
    if (!has_real) return type;
    *is_flexible = !hint || hint->kind != TYPE_REAL;
    return *is_flexible ? ELEMENTARY(unit, LREAL) : hint->base;
}

static Operand widen(Context *context, Operand operand, const Type *type, IrScalar scalar, const char *complaint) {
    IrBuilder *ir = &context->ir;
    bool is_counted = type_is_integer(type) || type->kind == TYPE_ENUMERATION;
    if (type->kind == TYPE_REAL && operand.kind == OPERAND_VALUE && type_is_number(operand.type))
        return operand_value(type, ir_convert(ir, scalar, IR_WRAP, operand.value), operand.span);
    if (!is_counted || operand.kind != OPERAND_VALUE) operand = coerce(context, operand, type, complaint);
    if (!is_counted || operand.kind == OPERAND_INVALID) return operand;
    if (operand.type->kind == TYPE_REAL)
        return operand_error(context, operand.span, complaint, operand.type->name, type->name);
    bool is_pattern = operand.type->kind == TYPE_BITS;
    if (operand.is_flexible && is_pattern) operand.value = ir_convert(ir, type->ir->scalar, IR_WRAP, operand.value);
    return operand_value(
        type, ir_convert(ir, scalar, operand.is_flexible && !is_pattern ? IR_SATURATE : IR_WRAP, operand.value),
        operand.span);
}

static IrScalar computing_scalar(const Type *type, const Operand *operands, uint32_t count) {
    IrScalar scalar = type->ir->scalar;
    if (!ir_is_integer(scalar) || ir_scalar_bits(scalar) >= 32 || type->kind == TYPE_CHAR) return scalar;
    for (uint32_t i = 0; i < count; i++)
        if (operands[i].kind == OPERAND_VALUE && operands[i].value->type == IR_I64 && !operands[i].is_flexible)
            return IR_I64;
    return IR_I32;
}

bool unify(Context *context, Operand *operands, uint32_t count, const Type *hint, const char *what) {
    const Type *type = join_typed(context, operands, count, what);
    for (uint32_t i = 0; type && type->kind && i < count; i++)
        if (operands[i].kind == OPERAND_ENUMERATOR) {
            operands[i] = operand_settle(context, operands[i], type);
            type = join_typed(context, operands, count, what);
        }
    for (uint32_t i = 0; i < count; i++) type = admit(context, type, &operands[i], hint);
    bool is_flexible = false;
    if (!type) type = choose_type(context, operands, count, hint, &is_flexible);
    if (type->kind == TYPE_INVALID) return false;
    if (type_is_scalar(type) && type->kind != TYPE_ENUMERATION) type = type->base;
    IrScalar scalar = computing_scalar(type, operands, count);
    bool is_valid = true;
    for (uint32_t i = 0; i < count; i++) {
        operands[i] = widen(context, operands[i], type, scalar, "cannot combine %s with %s");
        operands[i].is_flexible = is_flexible;
        is_valid &= operands[i].kind != OPERAND_INVALID;
    }
    return is_valid;
}
