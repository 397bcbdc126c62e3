// Memory as a row of bits, whether they are packed or have a byte each.
#pragma once
#include "rtlib/abi.h"

typedef struct {
    uint8_t *memory;
    uint8_t first; // The bit of the first byte at which packed bits begin.
    bool is_spread;
} PlcBits;

static inline PlcBits plc_packed_bits(uint8_t *memory) {
    return (PlcBits){memory, 0, false};
}

static inline PlcBits plc_area_bits(const PlcArea *area) {
    return (PlcBits){area->memory, 0, area->flags & PLC_AREA_SPREAD};
}

// Counted through the whole address space.
static inline uint64_t plc_bits_position(PlcBits bits) {
    return (uint64_t)(uintptr_t)bits.memory * 8 + bits.first;
}

PlcBits plc_bits_at(PlcBits bits, uint32_t offset);
// Up to 64 bits, the lowest first.
uint64_t plc_bits_read(PlcBits bits, uint32_t offset, uint32_t count);
void plc_bits_write(PlcBits bits, uint32_t offset, uint32_t count, uint64_t value);
void plc_bits_copy(PlcBits to, PlcBits from, uint32_t count);

// The area that holds `bits`, and the number of their first in it; NULL if they lie in none.
const PlcArea *plc_area_holding(PlcBits bits, uint32_t *first_bit);
