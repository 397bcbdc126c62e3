// Values as IEC literals.
#pragma once
#include "rtlib/console/place.h"
#include "rtlib/writer.h"

// Converts a literal to a scalar or string type. Gives the reason why it cannot, or NULL.
// A text lasts until the next call, and may be longer than the type holds.
const char *plc_value_parse(PlcWord literal, const PlcType *type, PlcValue *value);
void plc_value_print(PlcWriter *writer, const PlcType *type, PlcValue value);
void plc_time_print(PlcWriter *writer, int64_t count, int64_t unit_ns, PlcNotation notation);
// Arrays and structures too.
void plc_place_print(PlcWriter *writer, PlcPlace place);
double plc_value_real(const PlcType *type, PlcValue value);
PlcValue plc_value_of_real(const PlcType *type, double real);
// Whether an integer type has the bits for that number.
bool plc_type_holds(const PlcType *type, bool is_negative, uint64_t magnitude);
// True too of a type that is no subrange.
bool plc_is_in_subrange(const PlcType *type, PlcValue value);
// The name of the enumerator with that value, or NULL.
const char *plc_enumerator_name(const PlcType *type, int64_t value);

static inline bool plc_is_character(const PlcType *type) {
    return type->notation >= PLC_NOTATION_UTF8;
}

static inline bool plc_has_enumerators(const PlcType *type) {
    return type->notation == PLC_NOTATION_ENUMERATOR || type->notation == PLC_NOTATION_NAMED_VALUE;
}

static inline bool plc_is_time(const PlcType *type) {
    return type->notation >= PLC_NOTATION_DURATION && type->notation <= PLC_NOTATION_DATE_AND_TIME;
}
