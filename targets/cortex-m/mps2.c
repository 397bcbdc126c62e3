// Arm's MPS2 board with the AN385 or AN386 image.
#include "rtlib/driver.h"
#include "targets/cortex-m/board.h"

#include <string.h>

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

// ---- UART 0 is the serial line, and UART 1 the console.

typedef volatile struct { uint32_t data, state, control, interrupts, divisor; } Uart;

enum { UART_TX = 1, UART_RX = 2, UART_INTERRUPTS = 12 };

#define SERIAL ((Uart *)0x40004000)
#define CONSOLE ((Uart *)0x40005000)

void plc_board_init(void) {
    protect_memory();
    CONSOLE->divisor = plc_board_cpu_hz / 115200;
    CONSOLE->control = UART_TX;
}

void plc_board_write_console(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        for (int patience = 10000; patience && CONSOLE->state & UART_TX; patience--) continue;
        CONSOLE->data = (uint8_t)text[i];
    }
}

static const uint8_t *volatile unsent, *volatile unsent_end;

static void on_received(void) {
    SERIAL->interrupts = UART_RX;
    plc_cortex_receive((uint8_t)SERIAL->data);
}

static void on_sent(void) {
    SERIAL->interrupts = UART_TX;
    if (unsent == unsent_end) return;
    SERIAL->data = *unsent++;
    if (unsent == unsent_end) plc_cortex_sent();
}

__attribute__((used, section(".vectors.board"))) static void (*const vectors[])(void) = {on_received, on_sent};

void plc_board_open_serial(uint32_t baud) {
    SERIAL->divisor = plc_board_cpu_hz / baud;
    SERIAL->control = UART_TX | UART_RX | UART_INTERRUPTS;
    PLC_REGISTER(0xE000E100) = 3; // Enables interrupts 0 and 1.
}

void plc_board_send(const uint8_t *bytes, size_t size) {
    unsent = bytes + 1;
    unsent_end = bytes + size;
    SERIAL->data = bytes[0];
}

// ---- The first 16 coils are GPIO 0, and the first two the LEDs too. The first 16 discrete inputs are GPIO 1.

#define OUTPUT_PINS PLC_REGISTER(0x40010004)
#define OUTPUT_ENABLE PLC_REGISTER(0x40010010)
#define INPUT_PINS PLC_REGISTER(0x40011000)
#define LEDS PLC_REGISTER(0x40028000)

static uint16_t levels[2]; // By PlcDirection.

static const char *read_pins(void *state) {
    (void)state;
    levels[PLC_INPUT] = (uint16_t)INPUT_PINS;
    return NULL;
}

static const char *write_pins(void *state) {
    (void)state;
    OUTPUT_PINS = LEDS = levels[PLC_OUTPUT];
    return NULL;
}

void plc_board_add_devices(void) {
    static const PlcDriver driver = {.read = read_pins, .write = write_pins};
    static PlcDevice device = {.driver = &driver};
    static PlcChannel channels[2];
    for (uint32_t i = 0; i < plc_program.window_count; i++) {
        const PlcWindow *window = &plc_program.windows[i];
        if (window->table > PLC_TABLE_DISCRETE_INPUTS || window->first) continue;
        PlcDirection direction = window->table == PLC_TABLE_COILS ? PLC_OUTPUT : PLC_INPUT;
        PlcChannel *channel = &channels[direction];
        channel->memory = (PlcBits){window->memory, window->bit, window->is_spread};
        channel->image = (uint8_t *)&levels[direction];
        channel->count = window->count < 16 ? window->count : 16;
        channel->width = 1;
        channel->direction = (uint8_t)direction;
        plc_channel_add(channel);
    }
    OUTPUT_ENABLE = 0xFFFF;
    plc_device_add(&device);
}

// ---- The board has no memory that outlasts the power. Its PSRAM, which outlasts a reset, stands in.

const uint32_t plc_board_slot_size = 1 << 20;

static uint8_t *slot_at(uint32_t slot) {
    return (uint8_t *)0x21000000 + slot * plc_board_slot_size;
}

const uint8_t *plc_board_slot(uint32_t slot) {
    return slot_at(slot);
}

void plc_board_erase(uint32_t slot) {
    *(volatile uint32_t *)slot_at(slot) = 0;
}

void plc_board_store(uint32_t slot, uint32_t offset, const void *bytes, size_t size) {
    memcpy(slot_at(slot) + offset, bytes, size);
}
