// What lies under the SIO blocks: a port's two queues, and the device that fills and drains them.
#pragma once
#include "rtlib/service.h"

enum { PLC_SERIAL_PORTS = 4, PLC_SERIAL_QUEUE_BYTES = 1024 };

typedef struct {
    uint32_t first, count;
    uint8_t bytes[PLC_SERIAL_QUEUE_BYTES];
} PlcByteQueue;

// Moves the waiting bytes to the front, and returns how many more fit behind them.
uint32_t plc_queue_compact(PlcByteQueue *queue);

static inline void plc_queue_drop(PlcByteQueue *queue, uint32_t count) {
    queue->first += count;
    queue->count -= count;
}

typedef enum { PLC_PARITY_NONE, PLC_PARITY_ODD, PLC_PARITY_EVEN } PlcParity;
typedef enum { PLC_FLOW_NONE, PLC_FLOW_XON_XOFF, PLC_FLOW_RTS_CTS } PlcFlowControl;

typedef struct {
    uint32_t baud;
    uint8_t data_bits, parity, stop_bits, flow_control;
} PlcSerialSettings;

typedef struct {
    PlcByteQueue received, unsent;
    PlcSerialSettings settings;
    bool is_open;
    bool has_failed; // Until it is set up again.
} PlcSerialPort;

extern PlcSerialPort plc_serial_ports[PLC_SERIAL_PORTS];

typedef enum { PLC_LINE_RTS, PLC_LINE_DTR } PlcSerialLine;

typedef struct {
    int8_t cts, dsr, dcd, ri; // -1 for a line that the port lacks.
    uint32_t unsent;          // Bytes that have left the port's queue, but not the device.
} PlcSerialStatus;

// No function waits. `port` is below PLC_SERIAL_PORTS; the others are called only for one that exists.
typedef struct {
    void (*reset)(uint32_t port); // At a cold or warm start.
    bool (*exists)(uint32_t port);
    bool (*takes_baud)(uint32_t baud);
    // These three return false when the hardware fails.
    bool (*set_up)(uint32_t port, PlcSerialSettings settings);
    bool (*receive)(uint32_t port, PlcByteQueue *queue);             // Adds what has arrived, as far as it fits.
    bool (*send)(uint32_t port, PlcByteQueue *queue);                // Takes as much as it can.
    bool (*set_line)(uint32_t port, PlcSerialLine line, bool level); // False if it has no such line.
    void (*discard)(uint32_t port, bool received, bool unsent);
    PlcSerialStatus (*status)(uint32_t port);
} PlcSerialDevice;

extern const PlcSerialDevice plc_simulated_serial;
// Each port layer defines this; it is NULL where there is no driver.
extern const PlcSerialDevice *const plc_hardware_serial;
