// A Modbus client's way to its devices: a TCP connection or a serial line, opened again whenever it has failed.
#pragma once
#include "drivers/linux/link.h"
#include "drivers/modbus/protocol.h"

typedef struct {
    PlcEndpoint endpoint;
    PlcSerialLine line; // Used if it has a path.
    int64_t timeout_ns;
    int file; // -1 while closed.
    uint16_t transaction;
} PlcModbusBus;

// Sends a request, and puts the response in its place. `pdu` has room for PLC_MODBUS_MAX_PDU bytes.
// Gives the reason for failing, or NULL.
const char *plc_modbus_ask(PlcModbusBus *bus, uint8_t unit, uint8_t *pdu, size_t *size);

extern const char plc_modbus_malformed[];
