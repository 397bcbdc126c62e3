// The string functions that generated code calls.
#include "rtlib/abi.h"

#include <string.h>

uint32_t plc_text_length(const char *text, uint32_t capacity) {
    const char *end = memchr(text, 0, capacity);
    return end ? (uint32_t)(end - text) : capacity;
}

uint32_t plc_wide_length(const uint16_t *text, uint32_t capacity) {
    uint32_t length = 0;
    while (length < capacity && text[length]) length++;
    return length;
}

// Most strings differ within a few characters, where a loop is quicker than a call.
enum { SHORT_TEXT = 8 };

int32_t plc_text_compare(const char *left, uint32_t left_length, const char *right, uint32_t right_length) {
    uint32_t common = left_length < right_length ? left_length : right_length;
    for (uint32_t i = 0; i < common && i < SHORT_TEXT; i++)
        if (left[i] != right[i]) return (uint8_t)left[i] - (uint8_t)right[i];
    int order = common > SHORT_TEXT ? memcmp(left, right, common) : 0;
    return order ? order : (int32_t)(left_length - right_length);
}

int32_t plc_wide_compare(const uint16_t *left, uint32_t left_length, const uint16_t *right, uint32_t right_length) {
    for (uint32_t i = 0; i < left_length && i < right_length; i++)
        if (left[i] != right[i]) return left[i] - right[i];
    return (int32_t)(left_length - right_length);
}

// The C library reads a whole vector at once, which has to wait where the text was just written in pieces.
enum { NEAR_TEXT = 24 };

uint32_t plc_text_find_byte(const char *text, uint32_t length, uint8_t byte) {
    uint32_t near = length < NEAR_TEXT ? length : NEAR_TEXT;
    for (uint32_t i = 0; i < near; i++)
        if ((uint8_t)text[i] == byte) return i + 1;
    const char *found = length > near ? memchr(text + near, byte, length - near) : NULL;
    return found ? (uint32_t)(found - text) + 1 : 0;
}

// Moves a first and a last `Part`, which together cover the text.
#define MOVE_ENDS(Part)                                                  \
    do {                                                                 \
        Part first, last;                                                \
        __builtin_memcpy(&first, from, sizeof first);                    \
        __builtin_memcpy(&last, from + size - sizeof last, sizeof last); \
        __builtin_memcpy(to, &first, sizeof first);                      \
        __builtin_memcpy(to + size - sizeof last, &last, sizeof last);   \
    } while (0)

void plc_text_move(char *to, const char *from, size_t size) {
    if (to == from) return; // As when something is appended to a string.
    if (size > 16)
        memmove(to, from, size);
    else if (size >= 8)
        MOVE_ENDS(uint64_t);
    else if (size >= 4)
        MOVE_ENDS(uint32_t);
    else if (size >= 2)
        MOVE_ENDS(uint16_t);
    else if (size)
        *to = *from;
}

uint32_t plc_text_find(const char *haystack, uint32_t length, const char *needle, uint32_t needle_length) {
    if (!needle_length || needle_length > length) return 0;
    const char *end = haystack + (length - needle_length) + 1;
    for (const char *at = haystack; (at = memchr(at, needle[0], (size_t)(end - at))); at++) {
        uint32_t matched = 1;
        while (matched < needle_length && at[matched] == needle[matched]) matched++;
        if (matched == needle_length) return (uint32_t)(at - haystack) + 1;
    }
    return 0;
}

uint32_t plc_wide_find(const uint16_t *haystack, uint32_t length, const uint16_t *needle, uint32_t needle_length) {
    for (uint32_t at = 0; needle_length && at + needle_length <= length; at++)
        if (haystack[at] == needle[0] && memcmp(haystack + at, needle, needle_length * sizeof *needle) == 0)
            return at + 1;
    return 0;
}
