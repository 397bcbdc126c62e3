// What an index, a caret or a bit number selects, and the checks that guard it.
#include "frontend/iec/lower.h"

const IrPlace *place_nowhere(Context *context, const IrType *type) {
    return ir_place_pointee(context->unit->module, ir_zero_value(&context->ir, IR_PTR), type);
}

const IrPlace *place_item(Context *context, const IrPlace *array, uint32_t index) {
    return ir_place_element(context->unit->module, array, ir_integer(&context->ir, IR_U32, index));
}

IrValue *extent_item(Context *context, const Operand *operand, uint32_t index) {
    return ir_load(&context->ir, operand->extent ? place_item(context, operand->extent, index)
                                                 : place_nowhere(context, ELEMENTARY(context->unit, DINT)->ir));
}

void check_not_null(Context *context, IrValue *address) {
    if (context->unit->options->has_checks)
        ir_check(&context->ir, ir_binary(&context->ir, IR_NE, address, ir_zero_value(&context->ir, IR_PTR)),
                 PLC_FAULT_NULL_REF);
}

static Operand dereference(Context *context, const Operand *pointer, Span span) {
    const Type *target = type_target(context->unit, pointer->type);
    if (!target) return operand_error(context, span, "this pointer has no type; assign it to a variable first");
    check_not_null(context, pointer->value);
    return operand_place(target, ir_place_pointee(context->unit->module, pointer->value, target->ir), span);
}

Operand follow_reference(Context *context, Operand operand) {
    if (operand.kind != OPERAND_PLACE || operand.type->kind != TYPE_REFERENCE) return operand;
    Operand address = operand_value(operand.type, ir_load(&context->ir, operand.place), operand.span);
    return dereference(context, &address, operand.span);
}

Operand evaluate_dereference(Context *context, const Expr *expr) {
    uint32_t unread_depth = context->unread_depth;
    if (context->pou) context->unread_depth = 0;
    Operand pointer = evaluate_holder(context, expr->left);
    context->unread_depth = unread_depth;
    if (pointer.is_self) return pointer; // CODESYS writes THIS^ and SUPER^.
    pointer = operand_read(context, pointer);
    if (pointer.kind == OPERAND_INVALID) return pointer;
    if (pointer.type->kind == TYPE_POINTER) return dereference(context, &pointer, expr->span);
    return operand_error(context, expr->span, "^ needs a reference or pointer, not %s", operand_description(&pointer));
}

Operand evaluate_part(Context *context, const Expr *expr) {
    Unit *unit = context->unit;
    IrBuilder *ir = &context->ir;
    Operand whole = evaluate_holder(context, expr->left);
    if (whole.kind == OPERAND_INVALID) return whole;
    if (!type_is_integer(whole.type))
        return operand_error(context, expr->span, "%s has no bits to select", operand_description(&whole));
    if (whole.type->kind != TYPE_BITS) report_extension(unit->compilation, expr->span, "selecting bits of an integer");
    uint32_t first = expr->part_bits * expr->part_index;
    if (first + expr->part_bits > type_bits(whole.type))
        return operand_error(context, expr->span, "this part lies outside %s", whole.type->name);
    const Type *type = type_of_width(unit, TYPE_BITS, expr->part_bits);
    if (whole.value) {
        IrValue *shifted = ir_binary(ir, IR_SHR, whole.value, ir_integer(ir, IR_U32, first));
        if (type->kind == TYPE_BOOL) shifted = ir_binary_with(ir, IR_AND, shifted, 1);
        return operand_value(type, ir_convert(ir, type->ir->scalar, IR_WRAP, shifted), expr->span);
    }
    if (whole.type->ir->is_subrange) whole.read_only = "is part of a subrange";
    whole.type = type;
    whole.span = expr->span;
    whole.place = ir_place_bits(unit->module, whole.place, first, type->ir);
    return whole;
}

static IrValue *evaluate_subscript(Context *context, const Argument *subscript) {
    uint32_t unread_depth = context->unread_depth;
    context->unread_depth = 0;
    IrValue *index = operand_as_i64(context, evaluate(context, subscript->value, NULL), "an index");
    context->unread_depth = unread_depth;
    return index;
}

// Checks an index against `low` and `count` elements, and gives its distance from the first; NULL after an error.
static IrValue *checked_offset(Context *context, const Argument *subscript, IrValue *low, IrValue *count) {
    IrBuilder *ir = &context->ir;
    IrValue *index = evaluate_subscript(context, subscript);
    if (!index) return NULL;
    IrValue *offset = ir_binary(ir, IR_SUB, index, low);
    IrValue *fits = ir_binary(ir, IR_LT, ir_bitcast(ir, IR_U64, offset), ir_convert(ir, IR_U64, IR_WRAP, count));
    if (fits->op == IR_CONSTANT && !fits->integer) {
        operand_error(context, subscript->span, "the index %lld lies outside %lld..%lld", (long long)index->integer,
                      (long long)low->integer, (long long)(low->integer + count->integer - 1));
        return NULL;
    }
    if (context->unit->options->has_checks) ir_check(ir, fits, PLC_FAULT_BOUNDS);
    return offset;
}

static Operand element_at(Context *context, Operand holder, IrValue *address, IrValue *offset, const Type *element) {
    if (!offset) return operand_error(context, holder.span, NULL);
    address = ir_offset(&context->ir, address, ir_binary_with(&context->ir, IR_MUL, offset, element->ir->size));
    holder.place = ir_place_pointee(context->unit->module, address, element->ir);
    holder.type = element;
    return holder;
}

static Operand index_open_array(Context *context, Operand array, const Argument *subscripts) {
    IrBuilder *ir = &context->ir;
    IrValue *flat = ir_integer(ir, IR_I64, 0);
    for (uint32_t i = 0; flat && i < array.type->dimensions; i++) {
        IrValue *low = ir_convert(ir, IR_I64, IR_WRAP, extent_item(context, &array, 2 * i));
        IrValue *high = ir_convert(ir, IR_I64, IR_WRAP, extent_item(context, &array, 2 * i + 1));
        IrValue *count = ir_binary_with(ir, IR_ADD, ir_binary(ir, IR_SUB, high, low), 1);
        IrValue *offset = checked_offset(context, &subscripts[i], low, count);
        flat = offset ? ir_binary(ir, IR_ADD, ir_binary(ir, IR_MUL, flat, count), offset) : NULL;
    }
    if (variable_is(array.variable, SECTION_INPUT)) array.read_only = "is an input that is passed in place";
    return element_at(context, array, ir_address(ir, array.place), flat, array.type->element);
}

// CODESYS counts the bytes of a string's memory from 0; the standard counts its characters from 1.
static Operand index_string(Context *context, Operand string, const Argument *subscript) {
    Unit *unit = context->unit;
    IrBuilder *ir = &context->ir;
    bool is_raw = unit_is_codesys(unit);
    IrValue *count = !is_raw         ? ir_text_of(ir, string.place).length
                     : string.extent ? extent_item(context, &string, 0)
                                     : ir_integer(ir, IR_I32, string.type->ir->capacity);
    IrValue *offset =
        checked_offset(context, subscript, ir_integer(ir, IR_I64, !is_raw), ir_binary_with(ir, IR_ADD, count, is_raw));
    if (!offset) return operand_error(context, string.span, NULL);
    string.place = ir_place_element(unit->module, ir_string_characters(unit->module, string.place), offset);
    string.type = is_raw ? type_of_width(unit, TYPE_BITS, type_bits(string.type->element)) : string.type->element;
    return string;
}

// Takes as many subscripts as the holder needs.
static Operand index_once(Context *context, Operand holder, const Argument **subscript, const Argument *end) {
    IrBuilder *ir = &context->ir;
    const Type *type = holder.type;
    const Argument *first = (*subscript)++;
    if (type->kind == TYPE_POINTER && type->is_raw) {
        Operand target = operand_read(context, holder);
        target = dereference(context, &target, holder.span);
        if (target.kind == OPERAND_INVALID) return target;
        return element_at(context, target, target.place->value, evaluate_subscript(context, first), target.type);
    }
    if (holder.kind == OPERAND_PLACE && type->kind == TYPE_STRING) return index_string(context, holder, first);
    if (type->kind == TYPE_OPEN_ARRAY) {
        if (end - first < type->dimensions)
            return operand_error(context, holder.span, "this array has %u dimensions", type->dimensions);
        *subscript = first + type->dimensions;
        return index_open_array(context, holder, first);
    }
    if (type->kind != TYPE_ARRAY)
        return operand_error(context, first->span, "%s cannot take this index", operand_description(&holder));
    IrValue *offset = checked_offset(context, first, ir_integer(ir, IR_I64, type->ir->low),
                                     ir_integer(ir, IR_I64, type->ir->high - type->ir->low + 1));
    if (!offset) return operand_error(context, holder.span, NULL);
    holder.place = ir_place_element(context->unit->module, holder.place, offset);
    holder.type = type->element;
    return holder;
}

Operand evaluate_index(Context *context, const Expr *expr) {
    Operand operand = evaluate_holder(context, expr->left);
    if (operand.kind != OPERAND_PLACE) operand = operand_read(context, operand);
    const Argument *subscript = expr->arguments.items, *end = subscript + expr->arguments.count;
    while (subscript < end && operand.kind != OPERAND_INVALID) {
        operand = index_once(context, operand, &subscript, end);
        operand.extent = NULL;
    }
    operand.span = expr->span;
    return operand;
}
