// All program code runs under a guard. A fault, a crash or the watchdog leaves it by a long jump.
#pragma once
#include "rtlib/port.h"

#include <setjmp.h>

typedef struct PlcGuard {
    struct PlcGuard *outer; // Of the scan that this one has pre-empted.
    const PlcTask *volatile task;
    volatile uint32_t watched_us;
    jmp_buf exit;
} PlcGuard;

extern PlcGuard *volatile plc_innermost_guard;
// 0 switches the watchdog off.
extern uint32_t plc_watchdog_limit_us;

typedef enum {
    PLC_COMPLETED,
    PLC_RESUMED,   // The watchdog ended it, and the program has chosen to stay in RUN.
    PLC_ABANDONED, // The outputs are safe and the fault is reported. Only the outermost guard gives this.
} PlcOutcome;

PlcOutcome plc_guard(void (*body)(void));

// A scan begins: of `task`, or of a hook. This is all that the watchdog costs.
static inline void plc_guard_watch(const PlcTask *task) {
    PlcGuard *guard = plc_innermost_guard;
    guard->task = task;
    guard->watched_us = 0;
}
