// Addresses as text (manual 3.4 and 3.5).
#include "rtlib/openpcs/network.h"

uint32_t plc_openpcs_LAN_ASCII_TO_INET(const char *text) {
    uint32_t address = 0;
    for (int part = 0; part < 4; part++) {
        const char *start = text;
        uint32_t number = 0;
        for (; *text >= '0' && *text <= '9' && text - start < 3; text++) number = number * 10 + (uint32_t)(*text - '0');
        if (text == start || number > UINT8_MAX || *text++ != (part < 3 ? '.' : '\0')) return 0;
        address = address << 8 | number;
    }
    return address;
}

void plc_openpcs_LAN_INET_TO_ASCII(char *result, uint32_t address) {
    for (int shift = 24; shift >= 0; shift -= 8) {
        uint32_t number = address >> shift & UINT8_MAX;
        if (number >= 100) *result++ = (char)('0' + number / 100);
        if (number >= 10) *result++ = (char)('0' + number / 10 % 10);
        *result++ = (char)('0' + number % 10);
        *result++ = shift ? '.' : '\0';
    }
}
