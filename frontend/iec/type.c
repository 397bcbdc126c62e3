#include "frontend/iec/unit.h"
#include "rtlib/literal/time.h"

enum { STRING_CAPACITY = 254, CODESYS_STRING_CAPACITY = 80 };

static const IrType invalid_memory = {.name = "?", .size = 1, .align = 1, .scalar = IR_U8};
const Type type_invalid = {.name = "?", .ir = &invalid_memory, .base = &type_invalid};

static const struct {
    const char *name, *synonym;
    TypeKind kind;
    IrScalar scalar;
    PlcNotation notation;
    int64_t unit_ns;
    int64_t codesys_unit_ns; // If set, CODESYS keeps it in 32 bits.
} scalars[] = {
    [ELEMENTARY_BOOL] = {"BOOL", "BIT", TYPE_BOOL, .scalar = IR_BOOL},
    [ELEMENTARY_SINT] = {"SINT", NULL, TYPE_SIGNED, .scalar = IR_I8},
    [ELEMENTARY_INT] = {"INT", NULL, TYPE_SIGNED, .scalar = IR_I16},
    [ELEMENTARY_DINT] = {"DINT", NULL, TYPE_SIGNED, .scalar = IR_I32},
    [ELEMENTARY_LINT] = {"LINT", NULL, TYPE_SIGNED, .scalar = IR_I64},
    [ELEMENTARY_USINT] = {"USINT", NULL, TYPE_UNSIGNED, .scalar = IR_U8},
    [ELEMENTARY_UINT] = {"UINT", NULL, TYPE_UNSIGNED, .scalar = IR_U16},
    [ELEMENTARY_UDINT] = {"UDINT", NULL, TYPE_UNSIGNED, .scalar = IR_U32},
    [ELEMENTARY_ULINT] = {"ULINT", NULL, TYPE_UNSIGNED, .scalar = IR_U64},
    [ELEMENTARY_BYTE] = {"BYTE", NULL, TYPE_BITS, IR_U8, .notation = PLC_NOTATION_HEX},
    [ELEMENTARY_WORD] = {"WORD", NULL, TYPE_BITS, IR_U16, .notation = PLC_NOTATION_HEX},
    [ELEMENTARY_DWORD] = {"DWORD", NULL, TYPE_BITS, IR_U32, .notation = PLC_NOTATION_HEX},
    [ELEMENTARY_LWORD] = {"LWORD", NULL, TYPE_BITS, IR_U64, .notation = PLC_NOTATION_HEX},
    [ELEMENTARY_REAL] = {"REAL", NULL, TYPE_REAL, .scalar = IR_F32},
    [ELEMENTARY_LREAL] = {"LREAL", NULL, TYPE_REAL, .scalar = IR_F64},
    [ELEMENTARY_TIME] = {"TIME", NULL, TYPE_DURATION, IR_I64, PLC_NOTATION_DURATION, 1, PLC_NS_PER_MS},
    [ELEMENTARY_LTIME] = {"LTIME", NULL, TYPE_DURATION, IR_I64, PLC_NOTATION_DURATION, 1, 0},
    [ELEMENTARY_DATE] = {"DATE", NULL, TYPE_DATE, IR_I64, PLC_NOTATION_DATE, PLC_NS_PER_US, PLC_NS_PER_SECOND},
    [ELEMENTARY_LDATE] = {"LDATE", NULL, TYPE_DATE, IR_I64, PLC_NOTATION_DATE, 1, 0},
    [ELEMENTARY_TOD] = {"TOD", "TIME_OF_DAY", TYPE_TIME_OF_DAY, IR_I64, PLC_NOTATION_TIME_OF_DAY, 1, PLC_NS_PER_MS},
    [ELEMENTARY_LTOD] = {"LTOD", "LTIME_OF_DAY", TYPE_TIME_OF_DAY, IR_I64, PLC_NOTATION_TIME_OF_DAY, 1, 0},
    [ELEMENTARY_DT] = {"DT", "DATE_AND_TIME", TYPE_DATE_AND_TIME, IR_I64, PLC_NOTATION_DATE_AND_TIME, PLC_NS_PER_US,
                       PLC_NS_PER_SECOND},
    [ELEMENTARY_LDT] = {"LDT", "LDATE_AND_TIME", TYPE_DATE_AND_TIME, IR_I64, PLC_NOTATION_DATE_AND_TIME, 1, 0},
    [ELEMENTARY_CHAR] = {"CHAR", NULL, TYPE_CHAR, IR_U8, .notation = PLC_NOTATION_UTF8},
    [ELEMENTARY_WCHAR] = {"WCHAR", NULL, TYPE_CHAR, IR_U16, .notation = PLC_NOTATION_UTF16},
};

Type *type_new(Unit *unit, TypeKind kind, const char *name, const IrType *ir) {
    Type *type = ARENA_MAKE(unit->arena, Type, .kind = kind, .name = name, .ir = ir);
    type->base = type;
    return type;
}

Type *type_derive(Unit *unit, const Type *parent, Scope *scope) {
    Type *type = arena_copy(unit->arena, parent, sizeof *parent);
    type->parent = parent;
    type->initial = NULL;
    type->scope = scope;
    return type;
}

const Type *type_string(Unit *unit, const Type *character, uint32_t capacity) {
    const IrType *ir = ir_type_string(unit->module, character->ir, capacity, unit->counts_strings);
    Type *type = type_new(unit, TYPE_STRING, ir->name, ir);
    type->element = character;
    if (capacity > unit->longest_string) unit->longest_string = capacity;
    return type;
}

const Type *type_pointer(Unit *unit, const Type *target, bool is_raw) {
    const char *name = arena_format(unit->arena, "%s%s%s", is_raw ? "POINTER" : "REF_TO",
                                    !target  ? ""
                                    : is_raw ? " TO "
                                             : " ",
                                    target ? target->name : "");
    Type *type = type_new(unit, TYPE_POINTER, target || is_raw ? name : "NULL", ir_type_pointer(unit->module, NULL));
    type->is_raw = is_raw;
    type->target = ARENA_MAKE(unit->arena, struct PointerTarget, .type = target);
    return type;
}

static void declare(Unit *unit, const char *name, const Type *type) {
    Ident ident = {.name = name_of(unit->compilation->names, name)};
    scope_add(unit, unit->library, (Symbol){SYMBOL_TYPE, ident, .type = type});
}

// OpenPCS's POINTER. rtlib/iec/descriptor.h is the same in C.
static const Type *descriptor_type(Unit *unit) {
    IrModule *module = unit->module;
    IrType *ir = ir_type_struct(module, "POINTER");
    static const IrScalar members[] = {IR_PTR, IR_U32, IR_U8, IR_U8};
    for (size_t i = 0; i < COUNT_OF(members); i++)
        ir_type_add_field(module, ir, NULL, ir_type_plain(module, members[i]));
    return type_new(unit, TYPE_STRUCTURE, "POINTER", ir);
}

void type_declare_elementary(Unit *unit) {
    for (size_t i = 0; i < COUNT_OF(scalars); i++) {
        bool is_short = unit_is_codesys(unit) && scalars[i].codesys_unit_ns;
        IrType *ir =
            ir_type_scalar(unit->module, scalars[i].name, is_short ? IR_U32 : scalars[i].scalar, scalars[i].notation);
        ir->unit_ns = is_short ? scalars[i].codesys_unit_ns : scalars[i].unit_ns;
        if (i == ELEMENTARY_CHAR && unit->options->standard >= STANDARD_CODESYS) ir->notation = PLC_NOTATION_CP1252;
        unit->elementary[i] = type_new(unit, scalars[i].kind, scalars[i].name, ir);
        declare(unit, scalars[i].name, unit->elementary[i]);
        if (scalars[i].synonym) declare(unit, scalars[i].synonym, unit->elementary[i]);
        VEC_PUSH(unit->arena, unit->module->view_types, ir);
    }
    uint32_t capacity = unit_is_codesys(unit) ? CODESYS_STRING_CAPACITY : STRING_CAPACITY;
    for (int is_wide = 0; is_wide < 2; is_wide++) {
        Type *string =
            type_derive(unit, type_string(unit, unit->elementary[ELEMENTARY_CHAR + is_wide], capacity), NULL);
        string->name = is_wide ? "WSTRING" : "STRING";
        string->base = unit->elementary[ELEMENTARY_STRING + is_wide] = string;
        declare(unit, string->name, string);
    }
    uint32_t pointer_bits = unit->module->pointer_size * 8;
    declare(unit, "__XINT", type_of_width(unit, TYPE_SIGNED, pointer_bits));
    declare(unit, "__UXINT", type_of_width(unit, TYPE_UNSIGNED, pointer_bits));
    declare(unit, "__XWORD", type_of_width(unit, TYPE_BITS, pointer_bits));
    if (unit->options->standard == STANDARD_OPENPCS) declare(unit, "POINTER", unit->descriptor = descriptor_type(unit));
}

const Type *type_elementary_named(Unit *unit, const char *name, size_t length) {
    const Symbol *symbol =
        scope_find_member(unit->library, name_intern(unit->compilation->names, name, length), SYMBOL_TYPE);
    return symbol && !symbol->decl && !symbol->pou && symbol->type != unit->descriptor ? symbol->type : NULL;
}

const Type *type_of_width(Unit *unit, TypeKind kind, uint32_t bits) {
    if (bits == 1) return ELEMENTARY(unit, BOOL);
    Elementary first = kind == TYPE_SIGNED     ? ELEMENTARY_SINT
                       : kind == TYPE_UNSIGNED ? ELEMENTARY_USINT
                                               : ELEMENTARY_BYTE;
    return unit->elementary[first + (bits > 8) + (bits > 16) + (bits > 32)];
}

const Type *type_holding(Unit *unit, TypeKind preferred, WideInt low, WideInt high) {
    TypeKind kind = low < 0 ? TYPE_SIGNED : preferred;
    for (uint32_t bits = 8; bits <= 64; bits *= 2) {
        const Type *type = type_of_width(unit, kind, bits);
        if (type_holds(type, low) && type_holds(type, high)) return type;
    }
    return low >= 0 && high <= UINT64_MAX ? ELEMENTARY(unit, ULINT) : NULL;
}

static bool have_same_bounds(const IrType *a, const IrType *b) {
    return a->low == b->low && a->high == b->high;
}

// `depth` ends the comparison of types that point to themselves.
static bool are_same(Unit *unit, const Type *a, const Type *b, unsigned depth) {
    if (a == b || !a || !b || a->kind == TYPE_INVALID || b->kind == TYPE_INVALID || !depth) return a == b || (a && b);
    if (a->kind != b->kind) return false;
    switch (a->kind) {
    case TYPE_STRING: return a->element == b->element && a->ir->capacity == b->ir->capacity;
    case TYPE_ARRAY: return have_same_bounds(a->ir, b->ir) && are_same(unit, a->element, b->element, depth);
    case TYPE_OPEN_ARRAY: return a->dimensions == b->dimensions && are_same(unit, a->element, b->element, depth);
    case TYPE_POINTER:
    case TYPE_REFERENCE: return are_same(unit, type_target(unit, a), type_target(unit, b), depth - 1);
    default:
        return a->base == b->base && a->ir->scalar == b->ir->scalar && a->ir->is_subrange == b->ir->is_subrange &&
               have_same_bounds(a->ir, b->ir);
    }
}

bool type_same(Unit *unit, const Type *a, const Type *b) {
    enum { MAX_POINTER_DEPTH = 16 };
    return are_same(unit, a, b, MAX_POINTER_DEPTH);
}

bool type_serves_as(Unit *unit, const Type *given, const Type *wanted) {
    return type_same(unit, given, wanted) ||
           (given->pou && given->kind == wanted->kind && given->kind != TYPE_INTERFACE && wanted->pou &&
            pou_descends_from(given->pou, wanted->pou));
}

bool type_widens(Unit *unit, const Type *from, const Type *to) {
    from = from->base;
    to = to->base;
    if (from == to) return true;
    bool is_strict = unit_is_strict(unit);
    if (from->kind == TYPE_ENUMERATION) return !is_strict && type_widens(unit, from->element, to);
    if (from->kind == TYPE_BOOL) return to->kind == TYPE_BITS;
    if (type_is_time(from)) return from->kind == to->kind && type_is_long_time(to);
    if (from->kind == TYPE_REAL) return to == ELEMENTARY(unit, LREAL);
    if (!type_is_integer(from) || !type_is_number(to)) return false;
    if (is_strict && (from->kind == TYPE_BITS) != (to->kind == TYPE_BITS)) return false;
    if (to->kind == TYPE_REAL) return type_bits(from) <= type_bits(to) / 2;
    return type_holds(to, ir_scalar_min(from->ir->scalar)) && type_holds(to, ir_scalar_max(from->ir->scalar));
}

const Type *type_join(Unit *unit, const Type *a, const Type *b) {
    a = a->base;
    b = b->base;
    if (type_widens(unit, b, a)) return a;
    if (type_widens(unit, a, b)) return b;
    bool is_lenient = unit_is_codesys(unit);
    bool are_enumerations = a->kind == TYPE_ENUMERATION && b->kind == TYPE_ENUMERATION;
    if (are_enumerations ? is_lenient : !unit_is_strict(unit)) {
        if (a->kind == TYPE_ENUMERATION) return type_join(unit, a->element, b);
        if (b->kind == TYPE_ENUMERATION) return type_join(unit, a, b->element);
    }
    if (!type_is_number(a) || !type_is_number(b)) return NULL;
    if (is_lenient && (a->kind == TYPE_REAL || b->kind == TYPE_REAL)) return a->kind == TYPE_REAL ? a : b;
    static const Elementary candidates[] = {ELEMENTARY_INT, ELEMENTARY_DINT, ELEMENTARY_LINT, ELEMENTARY_LREAL};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        const Type *wider = unit->elementary[candidates[i]];
        if (type_widens(unit, a, wider) && type_widens(unit, b, wider)) return wider;
    }
    return is_lenient ? ELEMENTARY(unit, LINT) : NULL;
}

const Enumerator *type_enumerator(const Type *type, const Name *name) {
    for (uint32_t i = 0; i < type->enumerators.count; i++)
        if (type->enumerators.items[i].ident.name == name) return &type->enumerators.items[i];
    return NULL;
}
