#include "rtlib/iec/convert.h"

#include "rtlib/console/unicode.h"
#include "rtlib/console/value.h"
#include "rtlib/literal/real.h"
#include "rtlib/literal/time.h"

#include <math.h>
#include <string.h>

uint32_t plc_text_of_bool(char *text, bool value) {
    memcpy(text, value ? "TRUE " : "FALSE", 5); // NOLINT(bugprone-not-null-terminated-result): a text has a count.
    return value ? 4 : 5;
}

// Needs no 64-bit division, which 32-bit targets do in a library.
uint32_t plc_text_of_i32(char *text, int32_t value) {
    static const uint32_t powers[] = {10,      100,      1000,      10000,      100000,
                                      1000000, 10000000, 100000000, 1000000000, UINT32_MAX};
    uint32_t rest = value < 0 ? 0 - (uint32_t)value : (uint32_t)value, length = 1;
    while (rest >= powers[length - 1]) length++;
    length += value < 0;
    text[0] = '-';
    char *at = text + length;
    for (; rest >= 100; rest /= 100) {
        uint32_t pair = rest % 100;
        *--at = (char)('0' + pair % 10);
        *--at = (char)('0' + pair / 10);
    }
    *--at = (char)('0' + rest % 10);
    if (rest >= 10) *--at = (char)('0' + rest / 10);
    return length;
}

uint32_t plc_text_of_u64(char *text, uint64_t value) {
    if (value <= INT32_MAX) return plc_text_of_i32(text, (int32_t)value);
    uint32_t length = plc_text_of_u64(text, value / 10);
    text[length] = (char)('0' + value % 10);
    return length + 1;
}

uint32_t plc_text_of_i64(char *text, int64_t value) {
    text[0] = '-';
    return value < 0 ? 1 + plc_text_of_u64(text + 1, 0 - (uint64_t)value) : plc_text_of_u64(text, (uint64_t)value);
}

uint32_t plc_text_of_real(char *text, double value, bool is_single) {
    return (uint32_t)plc_format_real(text, value, is_single);
}

uint32_t plc_text_of_time(char *text, int64_t count, uint32_t unit_ns, uint32_t notation, bool is_long) {
    text[0] = 'L';
    PlcWriter writer = {text, PLC_CONVERTED_TEXT_SIZE, is_long, NULL};
    plc_time_print(&writer, count, unit_ns, (PlcNotation)notation);
    return (uint32_t)writer.used;
}

// Skips blanks, and a prefix such as INT# or T#.
static const char *start_of_literal(const char *text, const char *end) {
    while (text < end && (*text == ' ' || *text == '\t')) text++;
    const char *at = text;
    while (at < end && (*at == '_' || (unsigned)((*at | 0x20) - 'a') < 26)) at++;
    return at > text && at < end && *at == '#' ? at + 1 : text;
}

bool plc_text_to_bool(const char *text, uint32_t length) {
    const char *end = text + length;
    text = start_of_literal(text, end);
    return (end - text == 4 && strncasecmp(text, "TRUE", 4) == 0) || (end - text == 1 && *text == '1');
}

static uint64_t read_digits(const char **at, const char *end, uint32_t base) {
    uint64_t value = 0;
    for (; *at < end; ++*at) {
        uint32_t digit = (uint8_t) * *at - '0';
        if (digit > 9) {
            if (**at == '_') continue;
            digit = ((uint8_t) * *at | 0x20U) - 'a' < 6 ? ((uint8_t) * *at | 0x20U) - 'a' + 10 : base;
        }
        if (digit >= base) break;
        value = value * base + digit;
    }
    return value;
}

int64_t plc_text_to_integer(const char *text, uint32_t length) {
    // Most texts are a few plain digits.
    uint32_t plain = 0, count = 0;
    for (; count < length && count < 9 && (uint32_t)(text[count] - '0') <= 9; count++)
        plain = plain * 10 + (uint32_t)(text[count] - '0');
    if (count == length) return plain;
    const char *end = text + length;
    text = start_of_literal(text, end);
    bool is_negative = text < end && *text == '-';
    text += text < end && (*text == '-' || *text == '+');
    uint64_t value = read_digits(&text, end, 10);
    if (text < end && *text == '#' && (value == 2 || value == 8 || value == 10 || value == 16)) {
        text++;
        value = read_digits(&text, end, (uint32_t)value);
    }
    return (int64_t)(is_negative ? 0 - value : value);
}

double plc_text_to_real(const char *text, uint32_t length, bool is_single) {
    const char *start = start_of_literal(text, text + length);
    double value;
    plc_parse_real(start, (size_t)(text + length - start), is_single, &value);
    return value;
}

int64_t plc_text_to_time(const char *text, uint32_t length, uint32_t unit_ns, uint32_t notation) {
    const char *end = text + length, *start = start_of_literal(text, end);
    while (end > start && end[-1] == ' ') end--;
    size_t size = (size_t)(end - start);
    int64_t days = 0, ns = 0;
    bool is_valid = notation == PLC_NOTATION_DURATION      ? plc_parse_duration(start, size, &ns)
                    : notation == PLC_NOTATION_DATE        ? plc_parse_date(start, size, &days)
                    : notation == PLC_NOTATION_TIME_OF_DAY ? plc_parse_time_of_day(start, size, &ns)
                                                           : plc_parse_date_and_time(start, size, &days, &ns);
    return is_valid ? (int64_t)((uint64_t)days * (uint64_t)(PLC_NS_PER_DAY / unit_ns) + (uint64_t)(ns / unit_ns)) : 0;
}

uint32_t plc_text_widen(uint16_t *wide, uint32_t capacity, const char *text, uint32_t length, bool is_utf8) {
    uint32_t used = 0;
    for (PlcWord rest = {text, length}; rest.length && used < capacity;) {
        int32_t character = is_utf8 ? plc_utf8_take(&rest) : -1;
        if (character < 0) {
            character = is_utf8 ? '?' : (int32_t)plc_cp1252_decode((uint8_t)text[length - rest.length]);
            rest = (PlcWord){text + (length - rest.length) + 1, rest.length - 1};
        }
        if (character > 0xFFFF && used + 1 < capacity) {
            wide[used++] = (uint16_t)(0xD800 + ((character - 0x10000) >> 10));
            character = 0xDC00 + (character & 0x3FF);
        }
        wide[used++] = (uint16_t)character;
    }
    return used;
}

uint32_t plc_wide_narrow(char *text, uint32_t capacity, const uint16_t *wide, uint32_t length, bool is_utf8) {
    uint32_t used = 0;
    for (size_t at = 0; at < length;) {
        uint32_t character = plc_utf16_take((const uint8_t *)wide, length, &at);
        int32_t byte = plc_cp1252_encode(character);
        char bytes[4] = {(char)(byte < 0 ? '?' : byte)};
        size_t size = is_utf8 && !plc_is_surrogate(character) ? plc_utf8_encode(character, bytes) : 1;
        if (used + size > capacity) break;
        memcpy(text + used, bytes, size);
        used += (uint32_t)size;
    }
    return used;
}

uint64_t plc_bcd_encode(uint64_t number) {
    uint64_t digits = 0;
    for (unsigned bit = 0; number && bit < 64; bit += 4, number /= 10) digits |= number % 10 << bit;
    return number ? UINT64_MAX : digits;
}

uint64_t plc_bcd_decode(uint64_t digits) {
    uint64_t number = 0;
    for (uint64_t weight = 1; digits; digits >>= 4, weight *= 10) {
        if ((digits & 15) > 9) return UINT64_MAX;
        number += (digits & 15) * weight;
    }
    return number;
}

double plc_atan2(double y, double x) {
    return atan2(y, x);
}

float plc_atan2_single(float y, float x) {
    return atan2f(y, x);
}
