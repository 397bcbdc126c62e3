// From the text of a type to the type.
#include "frontend/iec/lower.h"

enum { MAX_RESOLVE_DEPTH = 1000 };

bool resolve_enter(Unit *unit, Span span) {
    if (unit->resolve_depth == MAX_RESOLVE_DEPTH) {
        diag_error(unit->diag, span, "declarations are nested, or refer to each other, more than %d deep",
                   MAX_RESOLVE_DEPTH);
        return false;
    }
    unit->resolve_depth++;
    return true;
}

void resolve_leave(Unit *unit) {
    unit->resolve_depth--;
}

static PRINTF_LIKE(3) const Type *invalid(Unit *unit, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diag_verror(unit->diag, span, format, arguments);
    va_end(arguments);
    return &type_invalid;
}

// A range whose ends both fit `limits`.
static bool read_range(Unit *unit, Scope *scope, const Argument *range, const Type *limits, WideInt ends[2]) {
    if (!constant_integer(unit, scope, range->value, &ends[0]) || !constant_integer(unit, scope, range->high, &ends[1]))
        return false;
    if (!type_holds(limits, ends[0]) || !type_holds(limits, ends[1]) || ends[1] > INT64_MAX)
        diag_error(unit->diag, range->span, "this range does not fit %s", ends[1] > INT64_MAX ? "LINT" : limits->name);
    else if (ends[0] > ends[1])
        diag_error(unit->diag, range->span, "this range is empty: its lower end is above its upper end");
    else
        return true;
    return false;
}

static const Type *resolve_subrange(Unit *unit, const TypeSpec *spec, Scope *scope, const Type *base) {
    WideInt ends[2];
    if (!read_range(unit, scope, spec->arguments.items, base, ends)) return &type_invalid;
    const char *name = arena_format(unit->arena, "%s (%lld..%lld)", base->name, (long long)ends[0], (long long)ends[1]);
    IrType *ir = ir_type_scalar(unit->module, name, base->ir->scalar, base->ir->notation);
    ir->is_subrange = true;
    ir->low = (int64_t)ends[0];
    ir->high = (int64_t)ends[1];
    Type *type = type_new(unit, base->kind, name, ir);
    type->base = base->base;
    type->first_value = ir->low;
    return type;
}

// An enumeration, or with `has_named_values` an integer type in which some values have names.
static const Type *resolve_enumeration(Unit *unit, const TypeSpec *spec, Scope *scope, const char *name,
                                       const Type *integer, bool has_named_values) {
    if (!type_is_integer(integer))
        return integer->kind ? invalid(unit, spec->span, "named values need an integer type, not %s", integer->name)
                             : integer;
    IrType *ir = ir_type_scalar(unit->module, name ? name : "enumeration", integer->ir->scalar,
                                has_named_values ? PLC_NOTATION_NAMED_VALUE : PLC_NOTATION_ENUMERATOR);
    Type *type = type_new(unit, has_named_values ? integer->kind : TYPE_ENUMERATION, ir->name, ir);
    if (has_named_values) type->base = integer->base;
    if (unit_is_codesys(unit)) ir->notation = PLC_NOTATION_NAMED_VALUE;
    type->element = integer->base;
    map_put(unit->arena, &unit->resolved_specs, spec, type); // A value may name an earlier one.
    Map seen = {0};
    WideInt value = 0;
    VEC_EACH (item, spec->arguments) {
        bool is_bare = argument_is_plain(&item) && item.value->kind == EXPR_NAME;
        if (!is_bare && (!item.name.name || !item.value || item.is_output))
            return invalid(unit, item.span, "expected a name");
        Ident ident = is_bare ? item.value->ident : item.name;
        if (!is_bare && !constant_integer(unit, scope, item.value, &value)) value = 0;
        if (!type_holds(integer, value)) diag_error(unit->diag, item.span, "this value does not fit %s", integer->name);
        if (map_get(&seen, ident.name))
            diag_error(unit->diag, ident.span, "'%s' is already declared", unit_text(unit, ident));
        map_put(unit->arena, &seen, ident.name, type);
        if (item_index == 0 || (value == 0 && unit_is_codesys(unit))) type->first_value = (int64_t)value;
        VEC_PUSH(unit->arena, type->enumerators, ((Enumerator){ident, (int64_t)value}));
        VEC_PUSH(unit->arena, ir->enumerators, ((PlcEnumerator){(int64_t)value, unit_text(unit, ident)}));
        value++;
    }
    return type;
}

static const Type *resolve_name(Unit *unit, const Expr *path, Scope *scope) {
    Symbol *symbol = scope_resolve(unit, scope, path, SYMBOL_TYPE, "type");
    return symbol ? resolve_symbol_type(unit, symbol, path->span) : &type_invalid;
}

static const Type *resolve_named(Unit *unit, const TypeSpec *spec, Scope *scope, const char *name) {
    const Type *type = resolve_name(unit, spec->name, scope);
    if (!spec->arguments.count || type->kind == TYPE_INVALID) return type;
    const Argument *first = spec->arguments.items;
    if (type->kind == TYPE_BLOCK) {
        report_extension(unit->compilation, spec->span, "passing arguments to FB_init");
        Type *with_arguments = type_derive(unit, type, scope);
        with_arguments->init_arguments = spec->arguments;
        return with_arguments;
    }
    if (type->kind == TYPE_STRING && spec->arguments.count == 1 && argument_is_plain(first)) {
        WideInt capacity;
        if (!constant_integer(unit, scope, first->value, &capacity)) return &type_invalid;
        if (capacity < 1 || capacity > IR_MAX_STRING_CAPACITY)
            return invalid(unit, first->span, "a string's length is from 1 to %d", IR_MAX_STRING_CAPACITY);
        return type_string(unit, type->element, (uint32_t)capacity);
    }
    if (type_is_integer(type) && spec->arguments.count == 1 && first->high)
        return resolve_subrange(unit, spec, scope, type);
    if (name && !first->high) return resolve_enumeration(unit, spec, scope, name, type, true);
    return invalid(unit, spec->span, "%s cannot be followed by this", type->name);
}

static const Type *resolve_array(Unit *unit, const TypeSpec *spec, Scope *scope) {
    const Type *type = resolve_spec(unit, spec->element, scope), *element = type;
    if (type->kind == TYPE_INVALID) return type;
    if (type->kind == TYPE_OPEN_ARRAY || type->kind == TYPE_REFERENCE)
        return invalid(unit, spec->element->span, "an array cannot hold %s", type->name);
    uint32_t open_count = 0;
    VEC_EACH (range, spec->arguments) open_count += !range.value;
    if (open_count && open_count < spec->arguments.count)
        return invalid(unit, spec->span, "either every dimension is * or none is");
    if (open_count) {
        Type *open = type_new(unit, TYPE_OPEN_ARRAY, arena_format(unit->arena, "ARRAY[*] OF %s", type->name), type->ir);
        open->element = element;
        open->dimensions = open_count;
        return open;
    }
    enum { MAX_DIMENSIONS = 32 };
    if (spec->arguments.count > MAX_DIMENSIONS)
        return invalid(unit, spec->span, "an array has at most %d dimensions", MAX_DIMENSIONS);
    const char *ranges = "";
    for (uint32_t i = spec->arguments.count; i--;) {
        WideInt ends[2];
        if (!read_range(unit, scope, &spec->arguments.items[i], ELEMENTARY(unit, DINT), ends)) return &type_invalid;
        ranges = arena_format(unit->arena, "%d..%d%s%s", (int)ends[0], (int)ends[1], *ranges ? ", " : "", ranges);
        Type *array =
            type_new(unit, TYPE_ARRAY, arena_format(unit->arena, "ARRAY[%s] OF %.200s", ranges, element->name),
                     ir_type_array(unit->module, type->ir, (int64_t)ends[0], (int64_t)ends[1]));
        array->element = type;
        array->is_dimension = i > 0;
        type = array;
    }
    if (type->ir->size > IR_MAX_DATA_BYTES) return invalid(unit, spec->span, "this array is larger than 1 GiB");
    return type;
}

// Its target is resolved later, so that a structure can point to itself.
static const Type *resolve_pointer(Unit *unit, const TypeSpec *spec, Scope *scope) {
    IrType *ir = ir_type_pointer(unit->module, NULL);
    ir->name = source_spelling(unit->compilation->sources, spec->span);
    Type *type = type_new(unit, spec->kind == SPEC_REFERENCE_TO ? TYPE_REFERENCE : TYPE_POINTER, ir->name, ir);
    type->is_raw = spec->kind == SPEC_POINTER_TO || (spec->kind == SPEC_REF_TO && unit_is_codesys(unit));
    type->target = ARENA_MAKE(unit->arena, struct PointerTarget, NULL, spec->element, scope, ir);
    VEC_PUSH(unit->arena, unit->pointers, type);
    return type;
}

const Type *type_target(Unit *unit, const Type *pointer) {
    struct PointerTarget *target = pointer->target;
    if (target->spec) {
        TypeSpec *spec = target->spec;
        target->spec = NULL;
        target->type = &type_invalid;
        target->type = resolve_spec(unit, spec, target->scope);
        if (target->type->kind == TYPE_OPEN_ARRAY || target->type->kind == TYPE_REFERENCE)
            target->type = invalid(unit, spec->span, "nothing can point to %s", target->type->name);
        target->pointer->element = target->type->ir;
    }
    return target->type;
}

static const Type *resolve_structure(Unit *unit, const TypeSpec *spec, Scope *scope, const Symbol *symbol) {
    const char *name =
        symbol ? arena_format(unit->arena, "%s%s", scope->prefix, unit_text(unit, symbol->ident)) : "STRUCT";
    Pou *pou = declare_structure(unit, spec->structure, scope, name);
    if (symbol && symbol->decl->bases.count) {
        const Expr *path = VEC_LAST(symbol->decl->bases);
        report_extension(unit->compilation, path->span, "extending a structure");
        const Type *base = resolve_name(unit, path, scope);
        if (base->pou && base->pou->kind == DECL_STRUCT && pou->kind == DECL_STRUCT && symbol->decl->bases.count == 1)
            pou->base = base->pou;
        else if (base->kind != TYPE_INVALID)
            diag_error(unit->diag, path->span, "a STRUCT extends one other STRUCT");
    }
    return pou_type(unit, pou, spec->span);
}

// `symbol` is the TYPE that the spec declares, or NULL.
static const Type *resolve_new(Unit *unit, TypeSpec *spec, Scope *scope, const Symbol *symbol) {
    const char *name = symbol ? unit_text(unit, symbol->ident) : NULL;
    switch (spec->kind) {
    case SPEC_NAMED: return resolve_named(unit, spec, scope, name);
    case SPEC_ENUMERATION:
        return resolve_enumeration(unit, spec, scope, name,
                                   spec->name ? resolve_name(unit, spec->name, scope) : ELEMENTARY(unit, INT), false);
    case SPEC_ARRAY: return resolve_array(unit, spec, scope);
    case SPEC_STRUCTURE: return resolve_structure(unit, spec, scope, symbol);
    default: return resolve_pointer(unit, spec, scope);
    }
}

static const Type *resolve_once(Unit *unit, TypeSpec *spec, Scope *scope, const Symbol *symbol) {
    const Type *type = map_get(&unit->resolved_specs, spec);
    if (type) return type;
    if (!resolve_enter(unit, spec->span)) return &type_invalid;
    type = resolve_new(unit, spec, scope, symbol);
    resolve_leave(unit);
    map_put(unit->arena, &unit->resolved_specs, spec, type);
    return type;
}

const Type *resolve_spec(Unit *unit, TypeSpec *spec, Scope *scope) {
    return resolve_once(unit, spec, scope, NULL);
}

const Type *resolve_symbol_type(Unit *unit, Symbol *symbol, Span use) {
    if (symbol->type) return symbol->type;
    if (symbol->pou) return pou_type(unit, symbol->pou, use);
    Decl *decl = symbol->decl;
    if (symbol->progress == RESOLVING) {
        const Type *enumeration = map_get(&unit->resolved_specs, decl->type);
        return enumeration ? enumeration
                           : invalid(unit, use, "the type '%s' contains itself", unit_text(unit, symbol->ident));
    }
    symbol->progress = RESOLVING;
    if (decl->bases.count && decl->type->kind != SPEC_STRUCTURE)
        diag_error(unit->diag, decl->bases.items[0]->span, "only a STRUCT can extend a type");
    const Type *parent = resolve_once(unit, decl->type, symbol->scope, symbol);
    if (parent->kind == TYPE_INVALID) return symbol->type = parent;
    Type *type = type_derive(unit, parent, symbol->scope);
    type->name = unit_text(unit, symbol->ident);
    type->initial = decl->value;
    return symbol->type = type;
}
