// Variables by name or address, and their values.
#pragma once
#include "rtlib/bits.h"
#include "rtlib/console/words.h"
#include "rtlib/service.h"

typedef struct {
    const PlcType *type;
    PlcBits bits;
    unsigned flags; // The PlcFieldFlag bits that it has or inherits.
} PlcPlace;

// Gives the reason why `name` names nothing, or NULL.
const char *plc_place_find(PlcWord name, PlcPlace *place);

PlcPlace plc_place_root(void);
// Of a reference, the memory is NULL while that is.
PlcPlace plc_place_member(PlcPlace structure, const PlcField *field);
// `index` counts from 0.
PlcPlace plc_place_element(PlcPlace array, uint32_t index);
PlcPlace plc_place_in_area(const PlcArea *area, uint32_t first_bit, const PlcType *type);
bool plc_place_is_input(PlcPlace place);

static inline bool plc_is_string(const PlcType *type) {
    return type->kind == PLC_KIND_COUNTED_STRING || type->kind == PLC_KIND_TERMINATED_STRING;
}

static inline bool plc_is_aggregate(const PlcType *type) {
    return type->kind == PLC_KIND_ARRAY || type->kind == PLC_KIND_STRUCT;
}

static inline uint32_t plc_type_bits(const PlcType *type) {
    return type->kind == PLC_KIND_BOOL ? 1 : type->size * 8;
}

static inline uint32_t plc_array_length(const PlcType *type) {
    return (uint32_t)(type->high - type->low + 1);
}

// Of a scalar or string. A float's number is its bits; a text's length counts characters.
PlcValue plc_place_load(PlcPlace place);
// A string loses what does not fit.
void plc_place_store(PlcPlace place, PlcValue value);

extern const PlcType plc_type_bool;
