// Arm's MPS2 board with the AN385 or AN386 image.
#include "targets/cortex-m/board.h"

const uint32_t plc_board_cpu_hz = 25000000;

// The board ignores access to much of its unused address space, so the MPU has to catch a stack that has overflowed.
static void protect_memory(void) {
    enum { ENABLE = 1, DEFAULT_MAP_BEHIND = 4, REGION_VALID = 1 << 4, READ_ONLY = 6 << 24, NORMAL_MEMORY = 1 << 17 };
    volatile uint32_t *control = &PLC_REGISTER(0xE000ED94), *base = control + 2, *attributes = control + 3;
    *base = REGION_VALID | 0;
    *attributes = (29 - 1) << 1 | ENABLE; // Nothing below the RAM,
    *base = REGION_VALID | 1;
    *attributes = READ_ONLY | NORMAL_MEMORY | (22 - 1) << 1 | ENABLE; // but for reading the flash.
    *control = DEFAULT_MAP_BEHIND | ENABLE;
}

typedef volatile struct { uint32_t data, state, control, interrupts, divisor; } Uart;

enum { UART_SENDING = 1, UART_SEND = 1 };

#define CONSOLE ((Uart *)0x40005000)

void plc_board_init(void) {
    protect_memory();
    CONSOLE->divisor = plc_board_cpu_hz / 115200;
    CONSOLE->control = UART_SEND;
}

void plc_board_write_console(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        for (int patience = 10000; patience && CONSOLE->state & UART_SENDING; patience--) continue;
        CONSOLE->data = (uint8_t)text[i];
    }
}
