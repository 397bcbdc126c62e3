// The Modbus application protocol (V1.1b3) and its RTU frames. Freestanding, and without any I/O.
#pragma once
#include "rtlib/driver.h"

enum {
    PLC_MODBUS_MAX_PDU = 253,
    PLC_MODBUS_MAX_RTU_FRAME = 1 + PLC_MODBUS_MAX_PDU + 2,
    PLC_MODBUS_TCP_HEADER = 7,
    PLC_MODBUS_MAX_TCP_FRAME = PLC_MODBUS_TCP_HEADER + PLC_MODBUS_MAX_PDU,
    PLC_MODBUS_EXCEPTION = 0x80, // Added to the function code.
};

enum {
    PLC_MODBUS_READ_COILS = 1, // Functions 1 to 4 read the tables in the order of PlcTable.
    PLC_MODBUS_READ_INPUT_REGISTERS = 4,
    PLC_MODBUS_WRITE_COIL,
    PLC_MODBUS_WRITE_REGISTER,
    PLC_MODBUS_WRITE_COILS = 15,
    PLC_MODBUS_WRITE_REGISTERS,
    PLC_MODBUS_READ_WRITE_REGISTERS = 23,
};

static inline uint32_t plc_modbus_word(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

static inline void plc_modbus_put_word(uint8_t *bytes, uint32_t word) {
    bytes[0] = (uint8_t)(word >> 8);
    bytes[1] = (uint8_t)word;
}

static inline bool plc_table_has_bits(PlcTable table) {
    return table <= PLC_TABLE_DISCRETE_INPUTS;
}

// The bytes that `count` entries of the table take in a frame.
static inline uint32_t plc_modbus_data_size(PlcTable table, uint32_t count) {
    return plc_table_has_bits(table) ? (count + 7) / 8 : count * 2;
}

typedef struct {
    const PlcWindow *windows;
    uint32_t window_count;
    bool is_read_only;
} PlcModbusMap;

// Carries a request out, wholly or not at all, and puts the response in its place. Gives that one's size.
// `size` is at least 1, and `pdu` has room for PLC_MODBUS_MAX_PDU bytes. Only between scans.
size_t plc_modbus_serve(const PlcModbusMap *map, uint8_t *pdu, size_t size);

// Of a frame with its checksum at the end, this is 0.
uint32_t plc_rtu_crc(const uint8_t *bytes, size_t size);
// Appends the checksum, and gives the new size.
size_t plc_rtu_seal(uint8_t *frame, size_t size);
// Looks for a frame at the end of the bytes that came before a pause, and moves it to their start. Gives its size, or
// 0. Adapters and operating systems blur the pauses, so a request for `unit` may stand behind other traffic.
size_t plc_rtu_find_frame(uint8_t *bytes, size_t size, uint32_t unit);
// Puts the response in place of a good frame. Gives its size, or 0 if none is to be sent.
size_t plc_rtu_serve(const PlcModbusMap *map, uint32_t unit, uint8_t *frame, size_t size);
