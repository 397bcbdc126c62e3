// The serial ports of a scenario: $serial0 to $serial3.
#include "rtlib/openpcs/serial.h"

#include <string.h>

enum { LOG_BYTES = 16384 };

typedef struct {
    bool is_held; // CTS is low.
    bool lines[2];
    bool has_overflowed;
    uint32_t sent_count;
} Wire;

static Wire wires[PLC_SERIAL_PORTS];
static uint8_t (*sent)[LOG_BYTES]; // By port.

static void reset(uint32_t port) {
    memset(&wires[port], 0, sizeof wires[port]);
}

static bool exists(uint32_t port) {
    return port < PLC_SERIAL_PORTS;
}

static bool takes_baud(uint32_t baud) {
    static const uint32_t rates[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++)
        if (rates[i] == baud) return true;
    return false;
}

static bool set_up(uint32_t port, PlcSerialSettings settings) {
    (void)port, (void)settings;
    return true;
}

// A scenario's `set` fills the queue itself.
static bool receive(uint32_t port, PlcByteQueue *queue) {
    (void)port, (void)queue;
    return true;
}

static bool send(uint32_t port, PlcByteQueue *queue) {
    Wire *wire = &wires[port];
    if (wire->is_held && plc_serial_ports[port].settings.flow_control == PLC_FLOW_RTS_CTS) return true;
    uint32_t room = LOG_BYTES - wire->sent_count, kept = queue->count < room ? queue->count : room;
    memcpy(sent[port] + wire->sent_count, queue->bytes + queue->first, kept);
    wire->sent_count += kept;
    wire->has_overflowed |= kept < queue->count;
    plc_queue_drop(queue, queue->count);
    return true;
}

static bool set_line(uint32_t port, PlcSerialLine line, bool level) {
    wires[port].lines[line] = level;
    return true;
}

static void discard(uint32_t port, bool received, bool unsent) {
    (void)port, (void)received, (void)unsent;
}

static PlcSerialStatus status(uint32_t port) {
    return (PlcSerialStatus){.cts = wires[port].is_held ? 0 : 1, .dsr = -1, .dcd = -1, .ri = -1};
}

const PlcSerialDevice plc_simulated_serial = {reset, exists,   takes_baud, set_up, receive,
                                              send,  set_line, discard,    status};

// Only a probe refers to this memory, so an image without scenarios does not hold it.
static void provide_logs(void) {
    static uint8_t sent_logs[PLC_SERIAL_PORTS][LOG_BYTES];
    sent = sent_logs;
}

static PlcValue get_rx(uint32_t port) {
    const PlcByteQueue *queue = &plc_serial_ports[port].received;
    return (PlcValue){.text = queue->bytes + queue->first, .length = queue->count};
}

// What does not fit is lost, as in an overrun.
static bool set_rx(uint32_t port, PlcValue value) {
    PlcByteQueue *queue = &plc_serial_ports[port].received;
    uint32_t room = plc_queue_compact(queue), kept = value.length < room ? value.length : room;
    memcpy(queue->bytes + queue->count, value.text, kept);
    queue->count += kept;
    return true;
}

static PlcValue get_tx(uint32_t port) {
    if (wires[port].has_overflowed)
        plc_message("warning: a simulated serial port keeps only the first 16384 bytes that it sends");
    return (PlcValue){.text = sent[port], .length = wires[port].sent_count};
}

static bool set_tx(uint32_t port, PlcValue value) {
    if (value.length) return false;
    wires[port].sent_count = 0;
    wires[port].has_overflowed = false;
    return true;
}

static PlcValue get_cts(uint32_t port) {
    return (PlcValue){.number = !wires[port].is_held};
}

static bool set_cts(uint32_t port, PlcValue value) {
    wires[port].is_held = !value.number;
    return !plc_serial_ports[port].is_open || send(port, &plc_serial_ports[port].unsent);
}

static PlcValue get_rts(uint32_t port) {
    return (PlcValue){.number = wires[port].lines[PLC_LINE_RTS]};
}

static PlcValue get_dtr(uint32_t port) {
    return (PlcValue){.number = wires[port].lines[PLC_LINE_DTR]};
}

PLC_PROBES(serial_probes) = {
    {"serial", "rx", PLC_SERIAL_PORTS, PLC_PROBE_BYTES, .get = get_rx, .set = set_rx},
    {"serial", "tx", PLC_SERIAL_PORTS, PLC_PROBE_BYTES, .get = get_tx, .set = set_tx, .prepare = provide_logs},
    {"serial", "cts", PLC_SERIAL_PORTS, PLC_PROBE_BOOL, .get = get_cts, .set = set_cts},
    {"serial", "rts", PLC_SERIAL_PORTS, PLC_PROBE_BOOL, .get = get_rts},
    {"serial", "dtr", PLC_SERIAL_PORTS, PLC_PROBE_BOOL, .get = get_dtr},
};
