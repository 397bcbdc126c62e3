#include "rtlib/checksum.h"

#define STEP(crc) ((crc) >> 1 ^ ((crc)&1 ? 0xEDB88320U : 0))
#define NIBBLE(value) STEP(STEP(STEP(STEP((uint32_t)(value)))))
#define FOUR_NIBBLES(first) NIBBLE(first), NIBBLE((first) + 1), NIBBLE((first) + 2), NIBBLE((first) + 3)

uint32_t plc_crc32(uint32_t crc, const void *bytes, size_t size) {
    static const uint32_t table[] = {FOUR_NIBBLES(0), FOUR_NIBBLES(4), FOUR_NIBBLES(8), FOUR_NIBBLES(12)};
    crc = ~crc;
    for (size_t i = 0; i < size; i++) {
        crc ^= ((const uint8_t *)bytes)[i];
        crc = crc >> 4 ^ table[crc & 15];
        crc = crc >> 4 ^ table[crc & 15];
    }
    return ~crc;
}
