// The types of the language, and which of them convert to which.
#pragma once
#include "frontend/iec/syntax/tree.h"

typedef struct Unit Unit;
typedef struct Scope Scope;
typedef struct Pou Pou;

typedef enum {
    TYPE_INVALID, // Already reported. It converts to anything, silently.
    TYPE_BOOL,
    TYPE_SIGNED,
    TYPE_UNSIGNED,
    TYPE_BITS,
    TYPE_REAL,
    TYPE_DURATION,
    TYPE_DATE,
    TYPE_TIME_OF_DAY,
    TYPE_DATE_AND_TIME,
    TYPE_CHAR,
    TYPE_ENUMERATION,
    TYPE_POINTER,   // REF_TO and POINTER TO.
    TYPE_REFERENCE, // REFERENCE TO, which is followed without a caret.
    TYPE_INTERFACE,
    TYPE_STRING,
    TYPE_ARRAY,
    TYPE_OPEN_ARRAY, // ARRAY[*]
    TYPE_STRUCTURE,
    TYPE_BLOCK, // An instance of a function block, class or program.
} TypeKind;

typedef struct Type Type;

typedef struct {
    Ident ident;
    int64_t value;
} Enumerator;

struct Type {
    TypeKind kind;
    const char *name;
    const IrType *ir;
    const Type *base;    // What it computes as: a subrange's integer type, and otherwise what an alias stands for.
    const Type *element; // Of an array or string; an enumeration's integer type. For a pointer see type_target.
    bool is_dimension;   // An array that is only a further dimension of the one around it.
    bool is_raw;         // A pointer that converts freely and has arithmetic.
    uint32_t dimensions; // Of an open array.
    Pou *pou;            // Of a structure, block or interface.
    VEC(Enumerator) enumerators;
    int64_t first_value; // The default of an enumeration or subrange.

    // A type derived from another starts with that one's initial value, and then takes its own.
    const Type *parent;
    Expr *initial;
    ArgumentVec init_arguments; // For FB_init.
    Scope *scope;               // Where those are written.
    struct PointerTarget *target;
};

typedef enum {
    ELEMENTARY_BOOL,
    ELEMENTARY_SINT,
    ELEMENTARY_INT,
    ELEMENTARY_DINT,
    ELEMENTARY_LINT,
    ELEMENTARY_USINT,
    ELEMENTARY_UINT,
    ELEMENTARY_UDINT,
    ELEMENTARY_ULINT,
    ELEMENTARY_BYTE,
    ELEMENTARY_WORD,
    ELEMENTARY_DWORD,
    ELEMENTARY_LWORD,
    ELEMENTARY_REAL,
    ELEMENTARY_LREAL,
    ELEMENTARY_TIME,
    ELEMENTARY_LTIME,
    ELEMENTARY_DATE,
    ELEMENTARY_LDATE,
    ELEMENTARY_TOD,
    ELEMENTARY_LTOD,
    ELEMENTARY_DT,
    ELEMENTARY_LDT,
    ELEMENTARY_CHAR,
    ELEMENTARY_WCHAR,
    ELEMENTARY_STRING,
    ELEMENTARY_WSTRING,
    ELEMENTARY_COUNT
} Elementary;

#define ELEMENTARY(unit, NAME) ((unit)->elementary[ELEMENTARY_##NAME])

extern const Type type_invalid;

// Makes the elementary types of the unit's mode, and declares them in its library scope.
void type_declare_elementary(Unit *unit);
// Returns NULL for any other name.
const Type *type_elementary_named(Unit *unit, const char *name, size_t length);
// A type that is its own base.
Type *type_new(Unit *unit, TypeKind kind, const char *name, const IrType *ir);
// A copy that has `parent` for its parent.
Type *type_derive(Unit *unit, const Type *parent, Scope *scope);
const Type *type_string(Unit *unit, const Type *character, uint32_t capacity);
// A NULL target makes the type of ADR(x) or NULL.
const Type *type_pointer(Unit *unit, const Type *target, bool is_raw);
// The narrowest of `kind` with at least `bits`; for 1 bit, BOOL.
const Type *type_of_width(Unit *unit, TypeKind kind, uint32_t bits);
// The narrowest integer type that holds both values, of the kind `preferred` if that can be. NULL if there is none.
const Type *type_holding(Unit *unit, TypeKind preferred, WideInt low, WideInt high);

// Whether memory of one type may be used as the other.
bool type_same(Unit *unit, const Type *a, const Type *b);
// The same, or an instance or structure that extends `wanted`.
bool type_serves_as(Unit *unit, const Type *given, const Type *wanted);
// Whether a scalar of `from` converts to `to` implicitly, in every mode.
bool type_widens(Unit *unit, const Type *from, const Type *to);
// The type in which two scalars are combined, or NULL.
const Type *type_join(Unit *unit, const Type *a, const Type *b);
// Returns NULL where the type has no such enumerator.
const Enumerator *type_enumerator(const Type *type, const Name *name);

static inline bool type_is_integer(const Type *type) {
    return type->kind == TYPE_SIGNED || type->kind == TYPE_UNSIGNED || type->kind == TYPE_BITS;
}

static inline bool type_is_number(const Type *type) {
    return type_is_integer(type) || type->kind == TYPE_REAL;
}

static inline bool type_is_time(const Type *type) {
    return type->kind >= TYPE_DURATION && type->kind <= TYPE_DATE_AND_TIME;
}

// LTIME, LDATE, LTOD or LDT.
static inline bool type_is_long_time(const Type *type) {
    return type->base->name[0] == 'L';
}

static inline bool type_is_scalar(const Type *type) {
    return type->kind > TYPE_INVALID && type->kind < TYPE_STRING;
}

static inline bool type_is_address(const Type *type) {
    return type->kind == TYPE_POINTER || type->kind == TYPE_INTERFACE;
}

static inline unsigned type_bits(const Type *type) {
    return ir_scalar_bits(type->ir->scalar);
}

static inline bool type_holds(const Type *type, WideInt value) {
    return value >= ir_scalar_min(type->ir->scalar) && value <= ir_scalar_max(type->ir->scalar);
}
