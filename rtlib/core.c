#include "rtlib/core.h"

#include "rtlib/io.h"
#include "rtlib/literal/time.h"

#include <string.h>

const char plc_abi_v1 = PLC_ABI_VERSION;
_Static_assert(PLC_ABI_VERSION == 1, "the symbol above names the version");

int64_t plc_clock[PLC_CLOCK_COUNT];
PlcEvent plc_event;
PlcCore plc_core;

// A request is one of these or a PlcStart.
enum { REQUEST_NONE, REQUEST_STOP_NOW = PLC_START_HOT + 1, REQUEST_STOP };

bool plc_is_simulated(void) {
    return plc_core.is_simulated;
}

void plc_request_stop(void) {
    if (!plc_core.request) plc_core.request = REQUEST_STOP;
}

void plc_request_stop_now(void) {
    plc_core.request = REQUEST_STOP_NOW;
}

void plc_request_restart(PlcStart start) {
    plc_core.request = (uint8_t)start;
}

void plc_set_calendar(int64_t calendar_us) {
    plc_core.calendar_offset_us = calendar_us - plc_core.calendar_base_us;
}

#define EACH_TASK(task) \
    for (const PlcTask *(task) = plc_program.tasks; (task) != plc_program.tasks + plc_program.task_count; (task)++)

void plc_raise_interrupt(uint32_t number) {
    EACH_TASK (task) {
        if (task->trigger == PLC_TRIGGER_INTERRUPT && task->interrupt == number) task->state->is_raised = true;
    }
}

static inline void run_hook(PlcHook hook) {
    if (!plc_program.hooks[hook]) return;
    plc_guard_watch(NULL);
    plc_program.hooks[hook]();
}

static inline void apply_overrides(PlcStage stage) {
    if (plc_core.apply_overrides) plc_core.apply_overrides(stage);
}

void plc_apply_forces(void) {
    apply_overrides(PLC_AFTER_LOGIC);
}

static inline void run_task(const PlcTask *task, int64_t due_ns) {
    plc_guard_watch(task);
    if (plc_core.run_task)
        plc_core.run_task(task, due_ns);
    else
        task->run();
}

// Activations that have been missed are dropped, not made up in a burst.
static inline void run_if_time(const PlcTask *task) {
    int64_t due_ns = task->state->due_ns, late_ns = plc_core.schedule_ns - due_ns;
    if (late_ns < 0) return;
    int64_t interval_ns = task->interval_ns, tick_ns = plc_clock[PLC_CLOCK_TICK_NS];
    if (interval_ns < tick_ns) interval_ns = tick_ns;
    uint64_t missed = late_ns < interval_ns ? 0 : (uint64_t)late_ns / (uint64_t)interval_ns;
    task->state->due_ns = due_ns + (int64_t)(missed + 1) * interval_ns;
    run_task(task, due_ns);
}

static void run_if_triggered(const PlcTask *task) {
    PlcTaskState *state = task->state;
    bool is_triggered = state->is_raised;
    state->is_raised = false;
    if (task->trigger == PLC_TRIGGER_EDGE) {
        bool condition = task->condition();
        is_triggered = condition && !state->condition_was;
        state->condition_was = condition;
        if (task->interval_ns && !condition) run_if_time(task);
        // Time that passes while the condition holds is no overrun.
        while (task->interval_ns && state->due_ns <= plc_core.schedule_ns) state->due_ns += task->interval_ns;
    }
    if (is_triggered) run_task(task, plc_core.schedule_ns);
}

static inline bool may_go_on(void) {
    return plc_core.request == REQUEST_NONE || plc_core.request == REQUEST_STOP;
}

void plc_run_due_tasks(uint64_t priority) {
    EACH_TASK (task) {
        if (task->priority >= priority || !may_go_on()) return;
        if (task->trigger == PLC_TRIGGER_CYCLIC)
            run_if_time(task);
        else
            run_if_triggered(task);
    }
}

static bool begin_event(PlcTrigger trigger) {
    plc_event.trigger = (uint8_t)trigger;
    plc_event.cycle = 0;
    EACH_TASK (task) {
        if (task->trigger == trigger) return true;
    }
    return false;
}

static void run_event_cycle(void) {
    if (plc_event.cycle++ == 0) plc_event.began_ns = plc_clock[PLC_CLOCK_NOW_NS];
    plc_event.wants_another = false;
    EACH_TASK (task) {
        task->state->due_ns = plc_core.schedule_ns;
        if (task->trigger == plc_event.trigger && may_go_on()) run_task(task, plc_core.schedule_ns);
    }
    if (plc_event.trigger == PLC_TRIGGER_STARTUP && !plc_event.wants_another) plc_event.trigger = PLC_TRIGGER_CYCLIC;
}

static inline void finish_cycle(void) {
    run_hook(PLC_HOOK_AFTER_TICK);
    apply_overrides(PLC_AFTER_LOGIC);
    PLC_EACH_SERVICE (service) {
        if (service->after_tick) service->after_tick();
    }
    if (plc_io.devices && !plc_io.is_suspended) plc_io_write();
}

static inline void cycle(void) {
    if (!plc_io.is_suspended) {
        if (plc_io.devices) plc_io_read();
        apply_overrides(PLC_AT_INPUTS);
    }
    plc_io.is_suspended = false;
    PLC_EACH_SERVICE (service) {
        if (service->before_tick) service->before_tick();
    }
    run_hook(PLC_HOOK_BEFORE_TICK);
    if (plc_event.trigger != PLC_TRIGGER_CYCLIC) run_event_cycle();
    if (plc_event.trigger == PLC_TRIGGER_CYCLIC) plc_run_due_tasks(UINT64_MAX);
    finish_cycle();
}

static void run_stopped_hook(void) {
    run_hook(PLC_HOOK_STOPPED);
}

static void halt(void) {
    plc_core.is_running = false;
    plc_event.trigger = PLC_TRIGGER_CYCLIC;
    plc_io_make_safe();
    if (!plc_core.is_faulted && plc_guard(run_stopped_hook) == PLC_ABANDONED) plc_core.is_faulted = true;
    PLC_EACH_SERVICE (service) {
        if (service->stop) service->stop();
    }
}

// Acts on how a cycle ended. Gives true if an event has begun, whose first cycle comes at once.
static bool settle(PlcOutcome outcome) {
    uint8_t request = plc_core.request, event = plc_event.trigger;
    plc_core.request = REQUEST_NONE;
    plc_core.is_torn = outcome != PLC_COMPLETED;
    if (outcome == PLC_ABANDONED) {
        plc_core.is_faulted = true;
        if (event != PLC_TRIGGER_ERROR && begin_event(PLC_TRIGGER_ERROR)) return true;
        halt();
    } else if (request != REQUEST_NONE && request < REQUEST_STOP_NOW) {
        plc_start(request, NULL);
    } else if (event == PLC_TRIGGER_STOP || event == PLC_TRIGGER_ERROR) {
        if (request || !plc_event.wants_another) halt();
    } else if (request) {
        if (begin_event(PLC_TRIGGER_STOP)) return true;
        halt();
    }
    return false;
}

static void run_cycles(void (*body)(void)) {
    PlcOutcome outcome;
    do {
        outcome = plc_guard(body);
        if (outcome == PLC_RESUMED && plc_guard(finish_cycle) == PLC_ABANDONED) outcome = PLC_ABANDONED;
        body = cycle;
    } while (settle(outcome));
}

void plc_tick(void) {
    if (plc_core.is_running) run_cycles(cycle);
}

static bool is_ending(void) {
    return !plc_core.is_running || plc_event.trigger == PLC_TRIGGER_STOP || plc_event.trigger == PLC_TRIGGER_ERROR;
}

void plc_stop(void) {
    if (is_ending()) return;
    plc_request_stop();
    if (settle(plc_core.is_torn ? PLC_RESUMED : PLC_COMPLETED)) run_cycles(cycle);
}

void plc_fail(PlcFault fault, const char *what) {
    if (!plc_core.is_running) return;
    plc_io_make_safe();
    plc_fault_report(what, PLC_SITE(0, fault));
    if (settle(PLC_ABANDONED)) run_cycles(cycle);
}

// ---- Starting

static void (*restore_retained)(void);

void plc_restore_range(const PlcRetainedRange *retained, const uint8_t *saved) {
    uint8_t *memory = retained->range.memory, initial = *memory;
    memcpy(memory, saved, retained->range.size);
    *memory = (uint8_t)((*memory & ~retained->lost_bits) | (initial & retained->lost_bits));
}

static void copy_retained(bool is_saving) {
    uint8_t *buffer = plc_program.retain_buffer;
    for (uint32_t i = 0; i < plc_program.retained_count; i++) {
        const PlcRange *range = &plc_program.retained[i].range;
        if (is_saving)
            memcpy(buffer, range->memory, range->size);
        else
            plc_restore_range(&plc_program.retained[i], buffer);
        buffer += range->size;
    }
}

static void restore_from_memory(void) {
    copy_retained(false);
}

static void initialise(void) {
    if (plc_event.start != PLC_START_HOT) {
        for (uint32_t i = 0; i < plc_program.data_count; i++)
            memset(plc_program.data[i].memory, 0, plc_program.data[i].size);
        run_hook(PLC_HOOK_INITIALISE);
    }
    if (plc_event.start == PLC_START_WARM) restore_retained();
    PLC_EACH_SERVICE (service) {
        if (service->start) service->start(plc_event.start);
    }
    run_hook(PLC_HOOK_STARTED);
    apply_overrides(PLC_AFTER_START);
}

void plc_start(PlcStart start, void (*restore)(void)) {
    restore_retained = restore ? restore : restore_from_memory;
    if (start == PLC_START_WARM && !restore) copy_retained(true);
    EACH_TASK (task) {
        task->state->is_raised = false;
        if (start != PLC_START_HOT) task->state->condition_was = false;
    }
    plc_event = (PlcEvent){.trigger = PLC_TRIGGER_STARTUP, .start = (uint8_t)start};
    plc_core.request = REQUEST_NONE;
    plc_io.is_suspended = false;
    plc_core.is_running = true;
    plc_core.is_torn = plc_core.is_faulted = plc_guard(initialise) != PLC_COMPLETED;
    if (plc_core.is_faulted)
        halt();
    else
        plc_io.is_safe = false;
}

// ---- The virtual clock

static uint64_t ticks_left;
static int64_t tick_ms; // 0 unless a tick is whole milliseconds, which saves small processors two divisions.

static inline void end_virtual_tick(void) {
    int64_t now_ns = plc_clock[PLC_CLOCK_NOW_NS] += plc_clock[PLC_CLOCK_TICK_NS];
    plc_core.schedule_ns = now_ns;
    if (tick_ms) {
        plc_clock[PLC_CLOCK_NOW_MS] += tick_ms;
        plc_core.calendar_base_us += tick_ms * 1000;
    } else {
        plc_clock[PLC_CLOCK_NOW_MS] = now_ns / PLC_NS_PER_MS;
        plc_core.calendar_base_us = now_ns / PLC_NS_PER_US;
    }
    plc_clock[PLC_CLOCK_CALENDAR_US] = plc_core.calendar_base_us + plc_core.calendar_offset_us;
    ticks_left--;
}

// Runs tick after tick under one guard, for as long as nothing has to be settled between them.
__attribute__((flatten)) static void cycle_while_quiet(void) {
    for (;; end_virtual_tick()) {
        cycle();
        if (plc_core.request || plc_event.trigger != PLC_TRIGGER_CYCLIC || ticks_left == 1) return;
    }
}

void plc_set_clock(int64_t now_ns) {
    now_ns = (now_ns + PLC_NS_PER_MS - 1) / PLC_NS_PER_MS * PLC_NS_PER_MS;
    plc_core.schedule_ns = plc_clock[PLC_CLOCK_NOW_NS] = now_ns;
    plc_clock[PLC_CLOCK_NOW_MS] = now_ns / PLC_NS_PER_MS;
    if (!plc_core.is_simulated) return;
    plc_core.calendar_base_us = now_ns / PLC_NS_PER_US;
    plc_set_calendar(plc_clock[PLC_CLOCK_CALENDAR_US]);
}

void plc_simulate(uint64_t tick_count, void (*after_tick)(void)) {
    tick_ms = plc_clock[PLC_CLOCK_TICK_NS] % PLC_NS_PER_MS ? 0 : plc_clock[PLC_CLOCK_TICK_NS] / PLC_NS_PER_MS;
    for (ticks_left = tick_count; ticks_left; end_virtual_tick()) {
        if (plc_core.is_running && !after_tick)
            run_cycles(cycle_while_quiet);
        else
            plc_tick();
        if (after_tick) after_tick();
    }
}
