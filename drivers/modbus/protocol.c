#include "drivers/modbus/protocol.h"

#include "rtlib/io.h"

enum { ILLEGAL_FUNCTION = 1, ILLEGAL_ADDRESS, ILLEGAL_VALUE };
enum { MAX_READ_BITS = 2000, MAX_WRITTEN_BITS = 1968, MAX_READ_WORDS = 125, MAX_WRITTEN_WORDS = 123 };

// Consecutive entries of one table.
typedef struct {
    PlcTable table;
    uint32_t first, count;
} Run;

typedef enum { CHECK, READ, WRITE } Access;

// False if an entry lies in no window.
static bool transfer(const PlcModbusMap *map, Run run, Access access, uint8_t *data) {
    uint32_t width = plc_table_has_bits(run.table) ? 1 : 16;
    for (uint32_t i = 0; i < run.count; i++) {
        const PlcWindow *window = map->windows, *end = window + map->window_count;
        while (window != end && (window->table != run.table || run.first + i - window->first >= window->count))
            window++;
        if (window == end) return false;
        if (access == CHECK) continue;
        // Memory has the low word of a wider value first, and Modbus the high word.
        uint32_t index = (run.first + i - window->first) ^ (window->words - 1U);
        PlcBits memory = plc_bits_at((PlcBits){window->memory, window->bit, window->is_spread}, index * width);
        uint8_t value[2] = {0};
        PlcBits entry = width == 1 ? plc_bits_at(plc_packed_bits(data), i) : plc_packed_bits(value);
        uint8_t *word = data + (size_t)2 * (width == 1 ? 0 : i);
        if (access == WRITE) {
            if (width == 16) plc_modbus_put_word(value, word[0] | word[1] << 8);
            plc_bits_copy(memory, entry, width);
            continue;
        }
        // A client that fetches outputs is their way to the field, so in STOP it gets the safe ones.
        uint64_t safe = 0;
        if (window->is_output && plc_io.is_safe) {
            if (plc_io.safe_bits) safe = plc_io.safe_bits(memory, width);
            memory = plc_packed_bits((uint8_t *)&safe);
        }
        if (width == 1 && i % 8 == 0) data[i / 8] = 0;
        plc_bits_copy(entry, memory, width);
        if (width == 16) plc_modbus_put_word(word, value[0] | value[1] << 8);
    }
    return true;
}

// The size that a request must have, going by its own fields; 0 for an unknown function.
static size_t request_size(const uint8_t *pdu, size_t size) {
    if (pdu[0] >= PLC_MODBUS_READ_COILS && pdu[0] <= PLC_MODBUS_WRITE_REGISTER) return 5;
    size_t header = pdu[0] == PLC_MODBUS_READ_WRITE_REGISTERS ? 10 : 6;
    if (header == 6 && pdu[0] != PLC_MODBUS_WRITE_COILS && pdu[0] != PLC_MODBUS_WRITE_REGISTERS) return 0;
    return size < header ? header : header + pdu[header - 1];
}

static Run run_at(const uint8_t *fields, PlcTable table) {
    return (Run){table, plc_modbus_word(fields), plc_modbus_word(fields + 2)};
}

static bool is_count_good(Run run, uint32_t max_bits, uint32_t max_words) {
    return run.count - 1 < (plc_table_has_bits(run.table) ? max_bits : max_words);
}

// Gives the exception, or 0 and the response's size.
static uint8_t carry_out(const PlcModbusMap *map, uint8_t *pdu, size_t *size) {
    uint32_t function = pdu[0];
    bool only_reads = function <= PLC_MODBUS_READ_INPUT_REGISTERS;
    size_t wanted_size = request_size(pdu, *size);
    if (!wanted_size || (map->is_read_only && !only_reads)) return ILLEGAL_FUNCTION;
    if (*size != wanted_size) return ILLEGAL_VALUE;

    bool is_on_coils = function == PLC_MODBUS_WRITE_COIL || function == PLC_MODBUS_WRITE_COILS;
    PlcTable table = only_reads ? function - 1 : is_on_coils ? PLC_TABLE_COILS : PLC_TABLE_HOLDING_REGISTERS;
    Run read = {0}, written = {0};
    uint8_t *fields = pdu + 1, *data = pdu + 3;
    if (only_reads || function == PLC_MODBUS_READ_WRITE_REGISTERS) {
        read = run_at(fields, table);
        fields += 4;
        if (!is_count_good(read, MAX_READ_BITS, MAX_READ_WORDS)) return ILLEGAL_VALUE;
    }
    if (!only_reads) written = run_at(fields, table);
    if (function >= PLC_MODBUS_WRITE_COILS) {
        data = fields + 5;
        if (!is_count_good(written, MAX_WRITTEN_BITS, MAX_WRITTEN_WORDS) ||
            fields[4] != plc_modbus_data_size(table, written.count))
            return ILLEGAL_VALUE;
    } else if (!only_reads) {
        if (is_on_coils && written.count != 0 && written.count != 0xFF00) return ILLEGAL_VALUE;
        written.count = 1;
    }
    if (!transfer(map, read, CHECK, NULL) || !transfer(map, written, CHECK, NULL)) return ILLEGAL_ADDRESS;
    transfer(map, written, WRITE, data);
    transfer(map, read, READ, pdu + 2);
    if (read.count) pdu[1] = (uint8_t)plc_modbus_data_size(table, read.count);
    *size = read.count ? 2U + pdu[1] : 5;
    return 0;
}

size_t plc_modbus_serve(const PlcModbusMap *map, uint8_t *pdu, size_t size) {
    uint8_t exception = carry_out(map, pdu, &size);
    if (!exception) return size;
    pdu[0] |= PLC_MODBUS_EXCEPTION;
    pdu[1] = exception;
    return 2;
}

uint32_t plc_rtu_crc(const uint8_t *bytes, size_t size) {
    uint32_t crc = 0xFFFF;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
    }
    return crc;
}

size_t plc_rtu_seal(uint8_t *frame, size_t size) {
    uint32_t crc = plc_rtu_crc(frame, size);
    frame[size] = (uint8_t)crc;
    frame[size + 1] = (uint8_t)(crc >> 8);
    return size + 2;
}

size_t plc_rtu_find_frame(uint8_t *bytes, size_t size, uint32_t unit) {
    for (const uint8_t *start = bytes; size >= 4; start++, size--) {
        bool may_be_frame = start == bytes || (start[0] == unit && request_size(start + 1, size - 3) == size - 3);
        if (!may_be_frame || size > PLC_MODBUS_MAX_RTU_FRAME || plc_rtu_crc(start, size)) continue;
        for (size_t i = 0; i < size; i++) bytes[i] = start[i];
        return size;
    }
    return 0;
}

size_t plc_rtu_serve(const PlcModbusMap *map, uint32_t unit, uint8_t *frame, size_t size) {
    enum { BROADCAST };
    if ((frame[0] != unit && frame[0] != BROADCAST) || frame[1] & PLC_MODBUS_EXCEPTION) return 0;
    size = plc_modbus_serve(map, frame + 1, size - 3);
    return frame[0] == BROADCAST ? 0 : plc_rtu_seal(frame, 1 + size);
}
