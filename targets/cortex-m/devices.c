// The devices of an image, which has no configuration file: the board's own, and a Modbus RTU server.
#include "drivers/modbus/protocol.h"
#include "targets/cortex-m/board.h"

// While `is_answering`, the interrupt handlers leave the frame alone.
static uint8_t frame[PLC_MODBUS_MAX_RTU_FRAME];
static volatile uint32_t size, last_byte_ns;
static volatile bool is_answering, is_examined;

void plc_cortex_receive(uint8_t byte) {
    if (is_answering) return;
    if (size == sizeof frame) size = 0;
    frame[size++] = byte;
    last_byte_ns = (uint32_t)plc_port_now_ns();
    is_examined = false;
}

void plc_cortex_sent(void) {
    size = 0;
    is_answering = false;
}

static void serve(void *state) {
    (void)state;
    enum { FORGET_NS = 250000000, FASTEST_BAUD = 22000 }; // Above that, the pause stays at 1.75 ms.
    uint32_t baud = PLC_LINK_VALUE(plc_modbus_baud), unit = PLC_LINK_VALUE(plc_modbus_unit);
    uint32_t pause_ns = 38500000 / (baud < FASTEST_BAUD ? baud : FASTEST_BAUD) * 1000;
    uint32_t then_ns = last_byte_ns, quiet_ns = (uint32_t)plc_port_now_ns() - then_ns;
    if (is_answering || !size || quiet_ns < pause_ns || (is_examined && quiet_ns < FORGET_NS)) return;
    is_examined = true;
    size_t examined = size, found = plc_rtu_find_frame(frame, examined, unit);
    if (!found && quiet_ns < FORGET_NS) return;
    is_answering = true;
    if (size != examined) found = 0; // Another frame has begun, so an answer would collide with it.
    if (size == examined) size = 0;
    PlcModbusMap map = {plc_program.windows, plc_program.window_count, false};
    size_t response_size = found ? plc_rtu_serve(&map, unit, frame, found) : 0;
    if (response_size)
        plc_board_send(frame, response_size);
    else
        is_answering = false;
}

void plc_cortex_add_devices(void) {
    static const PlcDriver driver = {.serve = serve};
    static PlcDevice device = {.driver = &driver};
    plc_board_add_devices();
    if (!PLC_LINK_VALUE(plc_modbus_unit)) return;
    plc_board_open_serial(PLC_LINK_VALUE(plc_modbus_baud));
    plc_device_add(&device);
}
