// Implicit conversions and assignments.
#include "frontend/iec/lower.h"

#include <math.h>

static Operand mismatch(Context *context, const Operand *operand, const Type *type, const char *complaint) {
    Unit *unit = context->unit;
    Operand invalid = operand_error(context, operand->span, complaint, operand_description(operand), type->name);
    const char *conversion = arena_format(unit->arena, "%s_TO_%s", operand->type->base->name, type->base->name);
    if (builtin_exists(unit, unit_name(unit, conversion)))
        diag_note(unit->diag, operand->span, "convert it with %s", conversion);
    return invalid;
}

static void report_unfit(Context *context, const Operand *literal, const Type *type) {
    Unit *unit = context->unit;
    const char *spelling = operand_spelling(context, literal);
    if (unit_is_strict(unit))
        diag_error(unit->diag, literal->span, "%s does not fit %s", spelling, type->name);
    else
        diag_warning(unit->diag, WARNING_OVERFLOW, literal->span, "%s does not fit %s, and wraps around", spelling,
                     type->name);
}

static bool has_value(const Type *enumeration, WideInt value) {
    VEC_EACH (enumerator, enumeration->enumerators)
        if (enumerator.value == value) return true;
    return false;
}

static Operand coerce_integer(Context *context, const Operand *literal, const Type *type, const char *complaint) {
    Unit *unit = context->unit;
    WideInt value = literal->integer;
    IrScalar scalar = type->ir->scalar;
    if (type->kind == TYPE_REAL)
        return operand_value(type, ir_real(&context->ir, scalar, scalar == IR_F32 ? (float)value : (double)value),
                             literal->span);
    bool is_allowed =
        type_is_integer(type) || (type->kind == TYPE_BOOL && (value == 0 || value == 1 || literal->is_pattern));
    if (type->kind == TYPE_ENUMERATION)
        is_allowed = unit_is_codesys(unit) || (!unit_is_strict(unit) && has_value(type, value));
    if (type_is_address(type)) is_allowed = value == 0 && !unit_is_strict(unit);
    if (!is_allowed) return mismatch(context, literal, type, complaint);
    if (scalar != IR_PTR && !type_holds(type, literal->is_pattern ? ~value : value))
        report_unfit(context, literal, type);
    return operand_value(type, ir_integer(&context->ir, scalar, value), literal->span);
}

static Operand coerce_real(Context *context, const Operand *literal, const Type *type, const char *complaint) {
    if (type_is_integer(type) && unit_is_codesys(context->unit))
        return coerce(context, operand_settle(context, *literal, NULL), type, complaint);
    if (type->kind != TYPE_REAL) return mismatch(context, literal, type, complaint);
    bool is_single = type->ir->scalar == IR_F32;
    if (is_single && isinf(literal->single) && !isinf(literal->real))
        diag_warning(context->unit->diag, WARNING_OVERFLOW, literal->span, "%s is too large for REAL",
                     operand_spelling(context, literal));
    return operand_value(type, ir_real(&context->ir, type->ir->scalar, is_single ? literal->single : literal->real),
                         literal->span);
}

static Operand coerce_text(Context *context, Operand operand, const Type *type, const char *complaint) {
    const Expr *literal = operand.literal;
    if (type->kind == TYPE_STRING && type->element == operand.type->element) return operand;
    if (!literal || type->base != operand.type->element || literal->text.size != type->ir->size)
        return mismatch(context, &operand, type, complaint);
    const unsigned char *bytes = (const unsigned char *)literal->text.bytes;
    return operand_value(type,
                         ir_integer(&context->ir, type->ir->scalar, bytes[0] | (literal->is_wide ? bytes[1] << 8 : 0)),
                         operand.span);
}

static bool pointer_converts(Unit *unit, const Type *from, const Type *to) {
    if (from->kind == TYPE_INTERFACE) return to->kind == TYPE_INTERFACE && pou_descends_from(from->pou, to->pou);
    const Type *source = type_target(unit, from);
    if (to->kind == TYPE_INTERFACE) return !source && !from->is_raw;
    const Type *target = type_target(unit, to);
    return !source || !target || to->is_raw || type_serves_as(unit, source, target);
}

// Conversions to and from addresses. Returns NULL where there is none.
static IrValue *convert_address(Context *context, const Operand *operand, const Type *type) {
    const Type *from = operand->type;
    if (type_is_address(from) && type_is_address(type))
        return pointer_converts(context->unit, from, type) ? operand->value : NULL;
    // All data lies in the low 4 GiB, so a DWORD holds an address on every target.
    const Type *number = type_is_address(from) ? type : from, *pointer = number == type ? from : type;
    if (!pointer->is_raw || !type_is_integer(number) || type_bits(number) < 32) return NULL;
    IrValue *value = operand->value;
    if (number == from && type_bits(from) == 32) value = ir_convert(&context->ir, IR_U32, IR_WRAP, value);
    return ir_convert(&context->ir, type->ir->scalar, IR_WRAP, value);
}

static bool is_countable(const Type *type) {
    return type_is_integer(type) || type->kind == TYPE_ENUMERATION || type->kind == TYPE_CHAR;
}

static bool is_constant_that_fits(const Operand *operand, const Type *type) {
    return operand->value->op == IR_CONSTANT && is_countable(operand->type) &&
           (type->kind == TYPE_REAL || type_holds(type, ir_constant_integer(operand->value)));
}

// Whether a conversion that may lose something is allowed.
static bool may_narrow(Context *context, const Operand *operand, const Type *type) {
    Unit *unit = context->unit;
    const Type *from = operand->type;
    if (from->ir->is_subrange && type_is_integer(type) && type_holds(type, from->ir->low) &&
        type_holds(type, from->ir->high))
        return true;
    if (type->ir->is_subrange && type_is_integer(from) && type->scope && type->scope->is_library)
        return true; // Stands for ANY_INT.
    if (operand->is_flexible && (from->kind == TYPE_REAL ? type->kind == TYPE_REAL : type_is_number(type))) return true;
    if (!unit_is_codesys(unit) || !(is_countable(from) || from->kind == TYPE_REAL) ||
        !(is_countable(type) || type->kind == TYPE_REAL))
        return false;
    if (!is_constant_that_fits(operand, type))
        diag_warning(unit->diag, WARNING_CONVERSION, operand->span, "converting %s to %s may change its value",
                     from->name, type->name);
    return true;
}

static Operand coerce_value(Context *context, Operand operand, const Type *type, const char *complaint) {
    IrBuilder *ir = &context->ir;
    const Type *from = operand.type;
    if (from->kind == TYPE_CHAR && type->kind == TYPE_STRING && type->element == from->base)
        return character_as_text(context, &operand);
    if (!type_is_scalar(type) || type->kind == TYPE_REFERENCE) return mismatch(context, &operand, type, complaint);
    if (type_is_address(from) || type_is_address(type)) {
        IrValue *address = convert_address(context, &operand, type);
        return address ? operand_value(type, address, operand.span) : mismatch(context, &operand, type, complaint);
    }
    if (!type_widens(context->unit, from, type) && !may_narrow(context, &operand, type))
        return mismatch(context, &operand, type, complaint);
    if (type_is_time(type)) return time_convert(context, operand, type);
    if (from->kind == TYPE_REAL && type->kind != TYPE_REAL) operand = round_to_integer(context, &operand, type->base);
    if (type->ir->is_subrange && context->unit->options->has_checks) {
        IrValue *wide = ir_convert(ir, IR_I64, IR_SATURATE, operand.value);
        IrValue *fits = ir_binary(ir, IR_AND, ir_binary_with(ir, IR_GE, wide, type->ir->low),
                                  ir_binary_with(ir, IR_LE, wide, type->ir->high));
        if (fits->op == IR_CONSTANT && !fits->integer)
            return operand_error(context, operand.span, "%s lies outside %s", operand_spelling(context, &operand),
                                 type->ir->name);
        ir_check(ir, fits, PLC_FAULT_BOUNDS);
    }
    return operand_value(type, ir_convert(ir, type->ir->scalar, overflow_rule(context, type), operand.value),
                         operand.span);
}

Operand coerce(Context *context, Operand operand, const Type *type, const char *complaint) {
    operand = operand_read(context, operand);
    if (operand.kind == OPERAND_ENUMERATOR) operand = resolve_enumerator(context, operand.enumerator, type);
    if (type->kind == TYPE_INVALID) return operand_error(context, operand.span, NULL);
    switch (operand.kind) {
    case OPERAND_INTEGER:
        if (!type->ir->is_subrange) return coerce_integer(context, &operand, type, complaint);
        return coerce(context, operand_settle(context, operand, type), type, complaint);
    case OPERAND_REAL: return coerce_real(context, &operand, type, complaint);
    case OPERAND_TEXT: return coerce_text(context, operand, type, complaint);
    case OPERAND_VALUE: return coerce_value(context, operand, type, complaint);
    case OPERAND_PLACE:
        if (type->kind == TYPE_INTERFACE && operand.type->kind == TYPE_BLOCK &&
            pou_descends_from(operand.type->pou, type->pou))
            return operand_value(type, operand_address(context, &operand), operand.span);
        if (type->kind == TYPE_OPEN_ARRAY)
            return operand_error(context, operand.span, "an ARRAY[*] cannot be assigned as a whole");
        return type_same(context->unit, operand.type, type) ? operand : mismatch(context, &operand, type, complaint);
    default: return operand;
    }
}

bool check_writable(Context *context, const Operand *target) {
    if (target->kind == OPERAND_INVALID) return false;
    const char *reason = target->kind == OPERAND_PLACE ? target->read_only : "is not a variable";
    if (reason) {
        operand_error(context, target->span, "%s %s, so it cannot be written", operand_spelling(context, target),
                      reason);
        return false;
    }
    if (target->variable) target->variable->is_written = true;
    if (context->pou && target->place->kind == IR_PLACE_AREA && target->place->area->flags & PLC_AREA_OUTPUT)
        VEC_PUSH(context->unit->arena, context->pou->output_writes, ((OutputWrite){target->place, target->span}));
    return true;
}

void store(Context *context, const Operand *target, const Operand *source) {
    IrBuilder *ir = &context->ir;
    if (source->kind == OPERAND_VALUE) {
        ir_store(ir, target->place, source->value);
    } else if (source->kind == OPERAND_TEXT) {
        if (source->literal && source->text.items[0].max_length > target->place->type->capacity)
            diag_warning(context->unit->diag, WARNING_OVERFLOW, source->span, "this string does not fit %s, and is cut",
                         target->type->name);
        IrValue *room = target->extent ? ir_convert(ir, IR_U32, IR_WRAP, extent_item(context, target, 0)) : NULL;
        ir_string_store_within(ir, target->place, room, source->text.items, source->text.count);
    } else if (source->kind == OPERAND_PLACE) {
        // Either side may be of a derived class, and keeps it.
        const IrPlace *tag = target->type->pou ? instance_tag(context->unit, target->place, target->type->pou) : NULL;
        IrValue *class_tag = !tag ? NULL
                             : target->is_exact || target->place->kind == IR_PLACE_VARIABLE
                                 ? ir_integer(ir, IR_U32, pou_class_tag(target->type->pou))
                                 : ir_load(ir, tag);
        ir_copy(ir, target->place, source->place);
        if (tag) ir_store(ir, tag, class_tag);
    }
}

bool assign(Context *context, Operand target, Operand source) {
    if (target.kind == OPERAND_SYMBOL && target.symbol->kind == SYMBOL_PROPERTY)
        return call_accessor(context, target, &source).kind != OPERAND_INVALID;
    target = follow_reference(context, target);
    if (!check_writable(context, &target)) return false;
    source = coerce(context, source, target.type, "cannot assign %s to %s");
    store(context, &target, &source);
    return source.kind != OPERAND_INVALID;
}

void bind_reference(Context *context, const Operand *reference, Operand source) {
    Unit *unit = context->unit;
    IrValue *address;
    if (source.kind == OPERAND_INTEGER && source.integer == 0) {
        address = ir_zero_value(&context->ir, IR_PTR);
    } else {
        bool is_reference = source.kind == OPERAND_PLACE && source.type->kind == TYPE_REFERENCE;
        address = is_reference ? ir_load(&context->ir, source.place) : operand_address(context, &source);
        if (!address || (!is_reference && source.type->kind != TYPE_BLOCK && !check_writable(context, &source))) return;
        const Type *wanted = type_target(unit, reference->type),
                   *given = is_reference ? type_target(unit, source.type) : source.type;
        if (!type_serves_as(unit, given, wanted))
            operand_error(context, source.span, "a reference to %s cannot refer to %s", wanted->name, given->name);
    }
    ir_store(&context->ir, reference->place, address);
}

static const Type *referent(Unit *unit, const Type *type) {
    return type->kind == TYPE_POINTER ? type_target(unit, type) : type->kind == TYPE_INTERFACE ? type : NULL;
}

IrValue *attempt_assignment(Context *context, Operand target, Operand source) {
    Unit *unit = context->unit;
    IrBuilder *ir = &context->ir;
    source = operand_read(context, source);
    if (!check_writable(context, &target) || source.kind == OPERAND_INVALID) return ir_bool(ir, false);
    const Type *wanted = referent(unit, target.type), *known = referent(unit, source.type);
    if (!wanted || !known) {
        operand_error(context, source.span, "this needs a reference or an interface on both sides");
        return ir_bool(ir, false);
    }
    IrValue *suits = wanted->pou && known->pou ? instance_is(context, source.value, known->pou, wanted->pou)
                                               : ir_bool(ir, type_same(unit, wanted, known));
    ir_store(ir, target.place, ir_select(ir, suits, source.value, ir_zero_value(ir, IR_PTR)));
    return suits;
}

Operand evaluate_assignment(Context *context, const Expr *expr) {
    if (expr->assignment == ASSIGN_REFERENCE) {
        Operand reference = evaluate_unfollowed(context, expr->left);
        if (!check_writable(context, &reference)) return operand_error(context, expr->span, NULL);
        if (reference.type->kind != TYPE_REFERENCE)
            return operand_error(context, reference.span, "REF= needs a REFERENCE TO");
        bind_reference(context, &reference, evaluate_unfollowed(context, expr->right));
        return reference;
    }
    Operand target = evaluate_unread(context, expr->left);
    if (expr->assignment == ASSIGN_ATTEMPT) {
        attempt_assignment(context, target, evaluate(context, expr->right, NULL));
    } else if (expr->assignment != ASSIGN_VALUE) {
        IrBlock *after = ir_if(&context->ir, evaluate_condition(context, expr->right));
        assign(context, target,
               operand_bool(context, ir_bool(&context->ir, expr->assignment == ASSIGN_SET), target.span));
        ir_begin(&context->ir, after);
    } else if (target.kind == OPERAND_PLACE && expr_is_aggregate(expr->right) && !type_is_scalar(target.type)) {
        report_extension(context->unit->compilation, expr->right->span, "a list of values in a statement");
        Operand built = operand_place(target.type, context_temporary(context, target.type->ir), expr->right->span);
        initialise(context, built.place, target.type, expr->right, false);
        assign(context, target, built);
    } else {
        assign(context, target, evaluate(context, expr->right, target.kind == OPERAND_PLACE ? target.type : NULL));
    }
    return target;
}
