#include "rtlib/bits.h"

#include "rtlib/service.h"

#include <string.h>

PlcBits plc_bits_at(PlcBits bits, uint32_t offset) {
    if (bits.is_spread) return (PlcBits){bits.memory + offset, 0, true};
    offset += bits.first;
    return (PlcBits){bits.memory + offset / 8, (uint8_t)(offset % 8), false};
}

void plc_bits_copy(PlcBits to, PlcBits from, uint32_t count) {
    if (!to.is_spread && !from.is_spread && !to.first && !from.first && count % 8 == 0) {
        memcpy(to.memory, from.memory, count / 8);
        return;
    }
    for (; count; count--, to = plc_bits_at(to, 1), from = plc_bits_at(from, 1)) {
        bool bit = from.is_spread ? *from.memory != 0 : *from.memory >> from.first & 1;
        *to.memory = (uint8_t)(to.is_spread ? bit : (*to.memory & ~(1 << to.first)) | bit << to.first);
    }
}

// Every target is little-endian.
uint64_t plc_bits_read(PlcBits bits, uint32_t offset, uint32_t count) {
    uint64_t value = 0;
    plc_bits_copy(plc_packed_bits((uint8_t *)&value), plc_bits_at(bits, offset), count);
    return value;
}

void plc_bits_write(PlcBits bits, uint32_t offset, uint32_t count, uint64_t value) {
    plc_bits_copy(plc_bits_at(bits, offset), plc_packed_bits((uint8_t *)&value), count);
}

uint64_t plc_area_read(const PlcArea *area, uint32_t first_bit, uint32_t bit_count) {
    return plc_bits_read(plc_area_bits(area), first_bit, bit_count);
}

void plc_area_write(const PlcArea *area, uint32_t first_bit, uint32_t bit_count, uint64_t value) {
    plc_bits_write(plc_area_bits(area), first_bit, bit_count, value);
}

const PlcArea *plc_area_named(const char *name) {
    for (uint32_t i = 0; i < plc_program.area_count; i++)
        if (strcmp(plc_program.areas[i].name, name) == 0) return &plc_program.areas[i];
    return NULL;
}

const PlcArea *plc_area_holding(PlcBits bits, uint32_t *first_bit) {
    for (uint32_t i = 0; i < plc_program.area_count; i++) {
        const PlcArea *area = &plc_program.areas[i];
        uintptr_t byte = (uintptr_t)bits.memory - (uintptr_t)area->memory;
        bool is_spread = area->flags & PLC_AREA_SPREAD;
        if (byte >= (is_spread ? area->bits : (area->bits + 7) / 8)) continue;
        *first_bit = (uint32_t)(is_spread ? byte : byte * 8 + bits.first);
        return area;
    }
    return NULL;
}
