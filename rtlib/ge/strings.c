// Bit strings, searches, sorting and BCD.
#include "rtlib/ge/ge.h"

#include <string.h>

// Up to 8 bits.
static uint32_t get_bits(const uint8_t *string, uint32_t bit, uint32_t count, bool is_spread) {
    uint32_t value = 0;
    if (is_spread) {
        for (uint32_t i = 0; i < count; i++) value |= (uint32_t)string[bit + i] << i;
        return value;
    }
    value = string[bit / 8];
    if (bit % 8 + count > 8) value |= (uint32_t)string[bit / 8 + 1] << 8;
    return value >> bit % 8;
}

static void put_bits(uint8_t *string, uint32_t bit, uint32_t count, bool is_spread, uint32_t value) {
    if (is_spread) {
        for (uint32_t i = 0; i < count; i++) string[bit + i] = value >> i & 1;
        return;
    }
    uint32_t mask = ((1U << count) - 1) << bit % 8;
    value = value << bit % 8 & mask;
    uint8_t *byte = string + bit / 8;
    byte[0] = (uint8_t)((byte[0] & ~mask) | value);
    if (mask >> 8) byte[1] = (uint8_t)((byte[1] & ~(mask >> 8)) | value >> 8);
}

void plc_ge_copy_bits(uint8_t *to, uint32_t to_bit, const uint8_t *from, uint32_t from_bit, uint32_t count,
                      uint32_t spread) {
    if (spread == (PLC_GE_TO_SPREAD | PLC_GE_FROM_SPREAD)) {
        memmove(to + to_bit, from + from_bit, count);
        return;
    }
    if (!spread && (to_bit | from_bit | count) % 8 == 0) {
        memmove(to + to_bit / 8, from + from_bit / 8, count / 8);
        return;
    }
    bool goes_down = (uint64_t)(uintptr_t)to * 8 + to_bit > (uint64_t)(uintptr_t)from * 8 + from_bit;
    for (uint32_t done = 0, step; done < count; done += step) {
        step = count - done < 8 ? count - done : 8;
        uint32_t at = goes_down ? count - done - step : done;
        put_bits(to, to_bit + at, step, spread & PLC_GE_TO_SPREAD,
                 get_bits(from, from_bit + at, step, spread & PLC_GE_FROM_SPREAD));
    }
}

void plc_ge_fill_bits(uint8_t *to, uint32_t to_bit, uint32_t pattern, uint32_t count, bool is_spread) {
    bool is_uniform = pattern == 0 || pattern == UINT32_MAX;
    if (is_uniform && is_spread)
        memset(to + to_bit, (int)(pattern & 1), count);
    else if (is_uniform && (to_bit | count) % 8 == 0)
        memset(to + to_bit / 8, (uint8_t)pattern, count / 8);
    else
        for (uint32_t done = 0; done < count; done += 8)
            put_bits(to, to_bit + done, count - done < 8 ? count - done : 8, is_spread, pattern >> done % 32);
}

void plc_ge_combine(uint8_t *result, const uint8_t *other, uint32_t size, uint32_t logic) {
    for (uint32_t i = 0; i < size; i++) {
        uint32_t left = result[i], right = other[i];
        result[i] = (uint8_t)(logic == PLC_GE_AND   ? left & right
                              : logic == PLC_GE_OR  ? left | right
                              : logic == PLC_GE_XOR ? left ^ right
                                                    : ~left);
    }
}

void plc_ge_swap(uint8_t *string, uint32_t size, uint32_t half_size) {
    for (uint32_t i = 0; i < size; i++) {
        if (i & half_size) continue;
        uint8_t low = string[i];
        string[i] = string[i + half_size];
        string[i + half_size] = low;
    }
}

uint32_t plc_ge_first_set_bit(const uint8_t *string, uint32_t size) {
    for (uint32_t i = 0; i < size; i++)
        if (string[i]) return i * 8 + (uint32_t)__builtin_ctz(string[i]) + 1;
    return 0;
}

uint32_t plc_ge_first_difference(const uint8_t *first, const uint8_t *second, const uint8_t *mask, uint32_t start,
                                 uint32_t bit_count) {
    for (uint32_t i = start / 8, wanted = 0xFFU << start % 8; i < bit_count / 8; i++, wanted = 0xFF) {
        uint32_t differences = (uint32_t)(first[i] ^ second[i]) & ~(uint32_t)mask[i] & wanted;
        if (differences) return i * 8 + (uint32_t)__builtin_ctz(differences) + 1;
    }
    return 0;
}

static int32_t element_at(const uint8_t *array, int32_t form, size_t index) {
    if (form == 1) return array[index];
    if (form == -4) {
        int32_t value;
        memcpy(&value, array + 4 * index, sizeof value);
        return value;
    }
    uint16_t word;
    memcpy(&word, array + 2 * index, sizeof word);
    return form < 0 ? (int16_t)word : word;
}

uint32_t plc_ge_search(const uint8_t *array, int32_t form, uint32_t start, uint32_t count, int32_t wanted,
                       uint32_t relations) {
    for (uint32_t i = start; i < count; i++) {
        int32_t value = element_at(array, form, i);
        if (relations & (value < wanted ? PLC_GE_LESS : value > wanted ? PLC_GE_GREATER : PLC_GE_EQUAL)) return i + 1;
    }
    return 0;
}

void plc_ge_sort(uint16_t *values, uint16_t *positions, uint32_t count, bool is_signed) {
    uint16_t bias = is_signed ? 0x8000 : 0;
    for (uint32_t i = 0; i < count; i++) {
        uint16_t value = values[i];
        uint32_t place = i;
        for (; place && (values[place - 1] ^ bias) > (value ^ bias); place--) {
            values[place] = values[place - 1];
            positions[place] = positions[place - 1];
        }
        values[place] = value;
        positions[place] = (uint16_t)(i + 1);
    }
}

uint32_t plc_ge_to_bcd(uint32_t number) {
    uint32_t digits = 0;
    for (uint32_t shift = 0; number && shift < 32; shift += 4, number /= 10) digits |= number % 10 << shift;
    return digits;
}

int32_t plc_ge_from_bcd(uint32_t digits) {
    int32_t number = 0;
    for (int32_t weight = 1; digits; digits >>= 4, weight *= 10) {
        if ((digits & 15) > 9) return -1;
        number += (int32_t)(digits & 15) * weight;
    }
    return number;
}
