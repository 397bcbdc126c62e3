// The encodings of users' files and of strings.
#pragma once
#include "rtlib/console/words.h"

// Takes one character of UTF-8. Gives -1, and takes nothing, if the text does not begin with one.
int32_t plc_utf8_take(PlcWord *word);
// Gives the number of bytes.
size_t plc_utf8_encode(uint32_t character, char bytes[4]);
// Takes one character of `count` 16-bit units from number `*at` on. Half a pair is given as it is.
uint32_t plc_utf16_take(const uint8_t *units, size_t count, size_t *at);
uint32_t plc_cp1252_decode(uint8_t byte);
// Gives -1 where there is no such byte.
int32_t plc_cp1252_encode(uint32_t character);

static inline bool plc_is_surrogate(uint32_t character) {
    return character >= 0xD800 && character <= 0xDFFF;
}
