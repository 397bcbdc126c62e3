#include "drivers/linux/modbus_bus.h"

#include "rtlib/port.h"

#include <string.h>
#include <unistd.h>

const char plc_modbus_malformed[] = "its answer is malformed";

static const char *receive_up_to(const PlcModbusBus *bus, uint8_t *frame, size_t *size, size_t end,
                                 int64_t deadline_ns) {
    const char *reason = NULL;
    while (!reason && *size < end) reason = plc_link_receive(bus->file, frame + *size, end - *size, size, deadline_ns);
    return reason;
}

static const char *ask_by_tcp(PlcModbusBus *bus, uint8_t unit, uint8_t *pdu, size_t *size) {
    int64_t deadline_ns = plc_port_now_ns() + bus->timeout_ns;
    const char *reason = bus->file < 0 ? plc_endpoint_connect(&bus->endpoint, deadline_ns, &bus->file) : NULL;
    if (reason) return reason;
    uint8_t frame[PLC_MODBUS_MAX_TCP_FRAME] = {[6] = unit};
    plc_modbus_put_word(frame, ++bus->transaction);
    plc_modbus_put_word(frame + 4, (uint32_t)*size + 1);
    memcpy(frame + PLC_MODBUS_TCP_HEADER, pdu, *size);
    size_t received = 0;
    if ((reason = plc_link_send(bus->file, frame, PLC_MODBUS_TCP_HEADER + *size, deadline_ns)) ||
        (reason = receive_up_to(bus, frame, &received, PLC_MODBUS_TCP_HEADER, deadline_ns)))
        return reason;
    *size = plc_modbus_word(frame + 4) - 1;
    if (plc_modbus_word(frame) != bus->transaction || plc_modbus_word(frame + 2) != 0 || frame[6] != unit ||
        *size < 2 || *size > PLC_MODBUS_MAX_PDU)
        return plc_modbus_malformed;
    if ((reason = receive_up_to(bus, frame, &received, PLC_MODBUS_TCP_HEADER + *size, deadline_ns))) return reason;
    memcpy(pdu, frame + PLC_MODBUS_TCP_HEADER, *size);
    return NULL;
}

// Drops what is left on the line, until that has been quiet for so long.
static const char *await_pause(const PlcModbusBus *bus, int64_t pause_ns) {
    int64_t give_up_ns = plc_port_now_ns() + pause_ns + bus->timeout_ns;
    for (uint8_t stray[64]; plc_port_now_ns() < give_up_ns;) {
        const char *reason =
            plc_link_receive(bus->file, stray, sizeof stray, &(size_t){0}, plc_port_now_ns() + pause_ns);
        if (reason) return reason == plc_timed_out ? NULL : reason;
    }
    return "the line is never quiet";
}

static const char *ask_by_rtu(PlcModbusBus *bus, uint8_t unit, uint8_t *pdu, size_t *size) {
    const char *reason = bus->file < 0 ? plc_serial_open(&bus->line, &bus->file) : NULL;
    if (reason || (reason = await_pause(bus, plc_serial_pause_ns(&bus->line)))) return reason;
    uint8_t frame[PLC_MODBUS_MAX_RTU_FRAME] = {unit};
    memcpy(frame + 1, pdu, *size);
    size_t sent = plc_rtu_seal(frame, 1 + *size), received = 0;
    int64_t deadline_ns = plc_port_now_ns() + plc_serial_time_ns(&bus->line, sent) + bus->timeout_ns;
    if ((reason = plc_link_send(bus->file, frame, sent, deadline_ns))) return reason;
    reason = receive_up_to(bus, frame, &received, 3, deadline_ns);
    // An RTU response does not say which request it is for, so a late one must be gone before the next is sent.
    if (reason == plc_timed_out) await_pause(bus, bus->timeout_ns);
    if (reason) return reason;
    *size = frame[1] & PLC_MODBUS_EXCEPTION ? 2 : frame[1] <= PLC_MODBUS_READ_INPUT_REGISTERS ? 2U + frame[2] : 5;
    if (*size > PLC_MODBUS_MAX_PDU) return plc_modbus_malformed;
    deadline_ns += plc_serial_time_ns(&bus->line, *size + 3);
    if ((reason = receive_up_to(bus, frame, &received, *size + 3, deadline_ns))) return reason;
    memcpy(pdu, frame + 1, *size);
    return frame[0] != unit || plc_rtu_crc(frame, received) ? plc_modbus_malformed : NULL;
}

const char *plc_modbus_ask(PlcModbusBus *bus, uint8_t unit, uint8_t *pdu, size_t *size) {
    const char *reason = bus->line.path ? ask_by_rtu(bus, unit, pdu, size) : ask_by_tcp(bus, unit, pdu, size);
    bool is_line_good = bus->line.path && (reason == plc_timed_out || reason == plc_modbus_malformed);
    if (reason && !is_line_good && bus->file >= 0) {
        close(bus->file);
        bus->file = -1;
    }
    return reason;
}
