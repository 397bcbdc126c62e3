// The tick: inputs, the tasks that are due, outputs; and the ways into and out of RUN.
// Scenarios drive it on a virtual clock, and rtlib/realtime.c on the real one.
#pragma once
#include "rtlib/fault.h"

// When overrides are put in place. Only forces are after the logic.
typedef enum { PLC_AT_INPUTS, PLC_AFTER_LOGIC, PLC_AFTER_START } PlcStage;

#define PLC_DEFAULT_CALENDAR_US INT64_C(946684800000000) // The year 2000.

typedef struct {
    int64_t schedule_ns; // When this tick should have begun. Tasks fall due by this, so lateness never adds up.
    int64_t calendar_base_us, calendar_offset_us; // The port's or the virtual calendar, and what setting it has added.
    // These are set by the parts that need them, so that no other image links those.
    void (*run_task)(const PlcTask *task, int64_t due_ns);
    void (*apply_overrides)(PlcStage stage);
    void (*refresh_overrides)(const PlcArea *area, uint32_t first_bit, uint32_t bit_count);
    uint8_t request;
    bool is_running, is_simulated;
    bool is_faulted; // A fault ends this run, or has ended it.
    bool is_torn;    // A scan was abandoned, and none has been completed since.
} PlcCore;

extern PlcCore plc_core;

// `restore`, if given, puts retentive data in place in a warm start; otherwise that comes from memory.
void plc_start(PlcStart start, void (*restore)(void));
void plc_restore_range(const PlcRetainedRange *retained, const uint8_t *saved);
// Begins the STOP tasks, or goes to STOP if there are none.
void plc_stop(void);
// Goes to STOP because of a failure outside any scan.
void plc_fail(PlcFault fault, const char *what);

// One tick at the time in plc_clock.
void plc_tick(void);
// Runs those tasks that are due and more urgent than `priority`.
void plc_run_due_tasks(uint64_t priority);
// Ticks on the virtual clock.
// `after_tick` may be NULL.
void plc_simulate(uint64_t tick_count, void (*after_tick)(void));
// Only before the first start.
void plc_set_clock(int64_t now_ns);

extern const PlcService __start_plc_services[] __attribute__((weak)), __stop_plc_services[] __attribute__((weak));

#define PLC_EACH_SERVICE(service) \
    for (const PlcService *(service) = __start_plc_services; (service) != __stop_plc_services; (service)++)
