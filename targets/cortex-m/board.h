// What the Cortex-M port needs from a board. mps2.c is the one for Arm's MPS2; a user's own object that defines all of
// this takes its place. See docs/porting.md.
// The board's interrupt handlers are a table in the section .vectors.board, and keep the priority that they have at
// reset.
#pragma once
#include "targets/cortex-m/cortex.h"

extern const uint32_t plc_board_cpu_hz;

// Before anything else: clocks and memory protection.
void plc_board_init(void);
// Adds the drivers of its pins, with plc_device_add and plc_channel_add.
void plc_board_add_devices(void);
// For messages. It may drop them.
void plc_board_write_console(const char *text, size_t length);

// The serial line for Modbus RTU. Its interrupt handler passes each byte to plc_cortex_receive.
void plc_board_open_serial(uint32_t baud);
// Returns at once. The bytes stay until the board calls plc_cortex_sent.
void plc_board_send(const uint8_t *bytes, size_t size);

// Storage that outlasts the power: slots that are erased separately, and that can be read as memory.
enum { PLC_BOARD_SLOTS = 3 };
extern const uint32_t plc_board_slot_size;
const uint8_t *plc_board_slot(uint32_t slot);
void plc_board_erase(uint32_t slot);
// Each byte is stored at most once between two erasures.
void plc_board_store(uint32_t slot, uint32_t offset, const void *bytes, size_t size);
