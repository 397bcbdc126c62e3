// Making operands, and reading them.
#include "frontend/iec/lower.h"

Operand operand_error(Context *context, Span span, const char *format, ...) {
    if (format) {
        va_list arguments;
        va_start(arguments, format);
        diag_verror(context->unit->diag, span, format, arguments);
        va_end(arguments);
    }
    return (Operand){.span = span, .type = &type_invalid};
}

Operand operand_nothing(Span span) {
    return (Operand){OPERAND_NOTHING, .span = span, .type = &type_invalid};
}

Operand operand_value(const Type *type, IrValue *value, Span span) {
    return (Operand){type->kind ? OPERAND_VALUE : OPERAND_INVALID, .span = span, .type = type, .value = value};
}

Operand operand_bool(Context *context, IrValue *value, Span span) {
    return operand_value(ELEMENTARY(context->unit, BOOL), value, span);
}

Operand operand_place(const Type *type, const IrPlace *place, Span span) {
    return (Operand){type->kind ? OPERAND_PLACE : OPERAND_INVALID, .span = span, .type = type, .place = place};
}

Operand operand_text(Context *context, IrText text, Span span) {
    Unit *unit = context->unit;
    Operand operand = {OPERAND_TEXT, .span = span,
                       .type = unit->elementary[ELEMENTARY_STRING + (text.character->size == 2)]};
    VEC_PUSH(unit->arena, operand.text, text);
    return operand;
}

const char *operand_description(const Operand *operand) {
    switch (operand->kind) {
    case OPERAND_INTEGER: return "an integer literal";
    case OPERAND_REAL: return "a real literal";
    case OPERAND_ENUMERATOR: return "an enumerator";
    case OPERAND_SYMBOL:
    case OPERAND_NOTHING: return "no value";
    default: return operand->type->name;
    }
}

const char *operand_spelling(const Context *context, const Operand *operand) {
    enum { MAX_SPELLING = 80 };
    Span span = operand->span;
    if (span.end - span.begin > MAX_SPELLING) return "this";
    return arena_format(context->unit->arena, "'%s'", source_spelling(context->unit->compilation->sources, span));
}

static Operand read_symbol(Context *context, Operand operand) {
    const Symbol *symbol = operand.symbol;
    if (symbol->kind == SYMBOL_PROPERTY) return operand_read(context, call_accessor(context, operand, NULL));
    const char *what = symbol->pou ? decl_keyword(symbol->pou->kind) : symbol->inner ? "NAMESPACE" : "type";
    return operand_error(context, operand.span, "the %s %s is not a value", what, operand_spelling(context, &operand));
}

static IrValue *fits_what_is_known(Context *context, const Operand *operand, IrText text) {
    IrBuilder *ir = &context->ir;
    IrValue *is_short = ir_binary_with(ir, IR_LT, text.length, text.max_length);
    return ir_binary(ir, IR_OR, is_short, ir_binary_with(ir, IR_LE, extent_item(context, operand, 0), text.max_length));
}

static Operand read_string(Context *context, const Operand *operand) {
    IrText text = ir_text_of(&context->ir, operand->place);
    // An object compiled by itself may be passed a longer string than any that it knows.
    if (operand->extent && context->unit->options->is_one_object)
        ir_check(&context->ir, fits_what_is_known(context, operand, text), PLC_FAULT_BOUNDS);
    return operand_text(context, text, operand->span);
}

Operand operand_read(Context *context, Operand operand) {
    if (operand.kind == OPERAND_SYMBOL) return read_symbol(context, operand);
    if (operand.kind == OPERAND_NOTHING) return operand_error(context, operand.span, "this has no value");
    if (operand.kind != OPERAND_PLACE) return operand;
    if (operand.type->kind == TYPE_REFERENCE) return operand_read(context, follow_reference(context, operand));
    if (operand.type->kind == TYPE_STRING) return read_string(context, &operand);
    if (!type_is_scalar(operand.type)) return operand;
    Operand value =
        operand_value(operand.type, operand.value ? operand.value : ir_load(&context->ir, operand.place), operand.span);
    bool is_in_other_unit = type_is_time(operand.type) && operand.type->ir != operand.type->base->ir;
    return is_in_other_unit ? time_convert(context, value, operand.type->base) : value;
}

static Operand settle_integer(Context *context, Operand operand, const Type *hint) {
    Unit *unit = context->unit;
    bool suits = hint && type_is_integer(hint) && (operand.is_pattern || type_holds(hint, operand.integer));
    const Type *type = suits ? hint->base : ELEMENTARY(unit, DINT);
    if (!suits && !type_holds(type, operand.integer))
        type = type_holding(unit, TYPE_SIGNED, operand.integer, operand.integer);
    if (!type) return operand_error(context, operand.span, "this number is too large for any integer type");
    Operand value = operand_value(type, ir_integer(&context->ir, type->ir->scalar, operand.integer), operand.span);
    value.is_flexible = !suits;
    return value;
}

Operand operand_settle(Context *context, Operand operand, const Type *hint) {
    operand = operand_read(context, operand);
    if (operand.kind == OPERAND_INTEGER) return settle_integer(context, operand, hint);
    if (operand.kind == OPERAND_ENUMERATOR) return resolve_enumerator(context, operand.enumerator, hint);
    if (operand.kind != OPERAND_REAL) return operand;
    bool suits = hint && hint->kind == TYPE_REAL;
    Operand value =
        coerce(context, operand, suits ? hint->base : ELEMENTARY(context->unit, LREAL), "cannot use %s as %s");
    value.is_flexible = !suits;
    return value;
}

IrValue *operand_narrow(Context *context, const Operand *operand) {
    return ir_convert(&context->ir, operand->type->ir->scalar, overflow_rule(context, operand->type), operand->value);
}

IrValue *operand_as_i64(Context *context, Operand operand, const char *role) {
    operand = operand_settle(context, operand, NULL);
    if (type_is_integer(operand.type) || (operand.type->kind == TYPE_ENUMERATION && !unit_is_strict(context->unit)))
        return ir_convert(&context->ir, IR_I64, IR_SATURATE, operand.value);
    if (operand.kind != OPERAND_INVALID)
        operand_error(context, operand.span, "%s must be an integer, not %s", role, operand.type->name);
    return NULL;
}

bool operand_constant(Context *context, Operand operand, WideInt *value) {
    operand = operand_settle(context, operand, NULL);
    if (operand.kind == OPERAND_INVALID) return false;
    if (operand.kind != OPERAND_VALUE || operand.value->op != IR_CONSTANT || operand.type->kind == TYPE_REAL ||
        type_is_time(operand.type)) {
        operand_error(context, operand.span, "%s is not an integer constant", operand_spelling(context, &operand));
        return false;
    }
    *value = ir_constant_integer(operand.value);
    return true;
}

IrText operand_joined(Context *context, const Operand *operand) {
    if (operand->text.count == 1) return operand->text.items[0];
    return ir_text_join(&context->ir, operand->text.items, operand->text.count);
}

Operand operand_snapshot(Context *context, const Operand *operand) {
    VEC_EACH (piece, operand->text) {
        const IrPlace *root = piece.origin ? ir_place_root(piece.origin) : NULL;
        if (root && (root->kind != IR_PLACE_VARIABLE || root->variable->name))
            return operand_text(context, ir_text_join(&context->ir, operand->text.items, operand->text.count),
                                operand->span);
    }
    return *operand;
}

Operand character_as_text(Context *context, const Operand *character) {
    IrBuilder *ir = &context->ir;
    const IrType *type = character->type->base->ir;
    const IrPlace *string = ir_temporary(ir, ir_type_string(ir->module, type, 1, true));
    const IrPlace *first = place_item(context, ir_string_characters(ir->module, string), 0);
    IrValue *code = operand_narrow(context, character);
    ir_store(ir, first, code);
    // Where strings end with a zero, that is no character.
    IrValue *length = context->unit->counts_strings ? ir_bool(ir, true) : ir_binary_with(ir, IR_NE, code, 0);
    return operand_text(context,
                        (IrText){ir_address(ir, first), ir_convert(ir, IR_U32, IR_WRAP, length), 1, type, string},
                        character->span);
}

IrValue *operand_address(Context *context, const Operand *operand) {
    if (operand->kind == OPERAND_INVALID) return NULL;
    if (operand->kind != OPERAND_PLACE) {
        operand_error(context, operand->span, "a variable is needed here");
        return NULL;
    }
    if (ir_place_storage(operand->place) != PLC_STORAGE_BYTES) {
        operand_error(context, operand->span, "a part of a word has no address of its own; copy it to a variable");
        return NULL;
    }
    const IrPlace *root = ir_place_root(operand->place);
    // Overlaid memory can be reached as several types, and at any byte.
    if (root->kind == IR_PLACE_AREA && root != operand->place) context->unit->module->aliases_freely = true;
    if (operand->variable) operand->variable->is_called = operand->variable->is_written = true;
    return ir_address(&context->ir, operand->place);
}
