// A controller on its own: no command line, no files, no names.
#include "rtlib/realtime.h"
#include "targets/cortex-m/board.h"

__asm__(".global plc_default_stack_size\n"
        ".set plc_default_stack_size, 2048");

#pragma weak plc_storage

void plc_port_write(PlcStream stream, const char *text, size_t length) {
    (void)stream;
    plc_board_write_console(text, length);
}

void plc_cortex_give_up(void) {
    for (;;) __asm__ volatile("cpsid i\nwfi");
}

void plc_cortex_main(void) {
    plc_watchdog_limit_us = PLC_LINK_VALUE(plc_watchdog_ms) * 1000;
    plc_cortex_start_timer(plc_clock[PLC_CLOCK_TICK_NS] = plc_program.tick_ns);
    plc_cortex_add_devices();
    if (&plc_storage)
        plc_storage.start();
    else
        plc_start(PLC_START_COLD, NULL);
    for (;;) {
        plc_realtime_step();
        if (&plc_storage) plc_storage.save();
    }
}
