// What the parts of the Cortex-M port share. All of it holds for any ARMv7-M; the board is behind board.h.
#pragma once
#include "rtlib/port.h"

#define PLC_REGISTER(address) (*(volatile uint32_t *)(address))

// The value of a symbol that the linker script or --defsym has set.
#define PLC_LINK_VALUE(symbol)                    \
    __extension__({                               \
        uint32_t value_;                          \
        __asm__("movw %0, :lower16:" #symbol "\n" \
                "movt %0, :upper16:" #symbol      \
                : "=r"(value_));                  \
        value_;                                   \
    })

// The entry object defines these two, and the symbol plc_default_stack_size.
_Noreturn void plc_cortex_main(void);
// After a crash that is not the program's. The outputs are safe.
_Noreturn void plc_cortex_give_up(void);

// Starts the clock and the watchdog's samples. Ticks of that length fall on interrupts of the timer.
void plc_cortex_start_timer(int64_t tick_ns);

// Adds the board's devices and the Modbus server. The other two are for the board's interrupt handlers.
void plc_cortex_add_devices(void);
void plc_cortex_receive(uint8_t byte);
void plc_cortex_sent(void);

// The handlers of exceptions.c.
void plc_cortex_on_timer(void);
void plc_cortex_on_fault(void);
void plc_cortex_on_service_call(void);
