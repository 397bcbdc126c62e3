// Finds the memory that survives a warm restart.
#pragma once
#include "ir/place.h"

typedef struct {
    const IrPlace *start; // A fixed place.
    uint32_t offset;      // From there, in bytes.
    uint32_t size;
    uint8_t lost_bits; // See PlcRetainedRange.
} IrExtent;

typedef VEC(IrExtent) IrExtentVec;

// From the module's retained ranges and the flags of its symbols. Extents that touch are joined.
// `layout` is a hash of the names and types of all that they hold.
IrExtentVec ir_retained_extents(const IrModule *module, uint32_t *layout);
