#include "rtlib/console/unicode.h"

int32_t plc_utf8_take(PlcWord *word) {
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (!word->length) return -1;
    uint8_t lead = (uint8_t)word->text[0];
    size_t length = lead < 0x80 ? 1 : lead < 0xC0 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF8 ? 4 : 0;
    if (!length || length > word->length) return -1;
    uint32_t character = length == 1 ? lead : lead & (0x7F >> length);
    for (size_t i = 1; i < length; i++) {
        if ((word->text[i] & 0xC0) != 0x80) return -1;
        character = character << 6 | (word->text[i] & 0x3F);
    }
    if (character < lowest[length] || character > 0x10FFFF || plc_is_surrogate(character)) return -1;
    *word = plc_word_after(*word, length);
    return (int32_t)character;
}

size_t plc_utf8_encode(uint32_t character, char bytes[4]) {
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, character >>= 6) bytes[i] = (char)(0x80 | (character & 0x3F));
    bytes[0] = (char)(length == 1 ? character : 0xF00 >> length | character);
    return length;
}

static uint32_t unit_at(const uint8_t *units, size_t at) {
    return units[2 * at] | (uint32_t)units[2 * at + 1] << 8;
}

uint32_t plc_utf16_take(const uint8_t *units, size_t count, size_t *at) {
    uint32_t first = unit_at(units, (*at)++);
    if (first >> 10 != 0xD800 >> 10 || *at == count || unit_at(units, *at) >> 10 != 0xDC00 >> 10) return first;
    return 0x10000 + ((first & 0x3FF) << 10 | (unit_at(units, (*at)++) & 0x3FF));
}

uint32_t plc_cp1252_decode(uint8_t byte) {
    static const uint16_t from_128[] = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
    return byte >= 0x80 && byte < 0xA0 ? from_128[byte - 0x80] : byte;
}

int32_t plc_cp1252_encode(uint32_t character) {
    for (int32_t byte = 0; byte < 256; byte++)
        if (plc_cp1252_decode((uint8_t)byte) == character) return byte;
    return -1;
}
