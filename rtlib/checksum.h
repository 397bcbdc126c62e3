#pragma once
#include <stddef.h>
#include <stdint.h>

// The CRC-32 of zlib and Ethernet. Start with 0, or go on from the result for the bytes before.
uint32_t plc_crc32(uint32_t crc, const void *bytes, size_t size);
