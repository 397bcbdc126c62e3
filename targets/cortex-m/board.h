// What the Cortex-M port needs from a board. mps2.c is the one for Arm's MPS2; a user's own object that defines all of
// this takes its place. See docs/porting.md.
#pragma once
#include "targets/cortex-m/cortex.h"

extern const uint32_t plc_board_cpu_hz;

// Before anything else: clocks and memory protection.
void plc_board_init(void);
// For messages. It may drop them.
void plc_board_write_console(const char *text, size_t length);
