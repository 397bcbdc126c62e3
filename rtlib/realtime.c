#include "rtlib/realtime.h"

#include "rtlib/io.h"
#include "rtlib/literal/time.h"

uint64_t plc_tick_count;
static void (*observe)(const PlcTask *task, int64_t late_ns, int64_t took_ns);

// Deadlines are on the program's clock, which is the port's less `origin_ns`.
static int64_t origin_ns, next_tick_ns, next_preemption_ns, first_cycle_ns, wanted_cycle_ns;
static const PlcTask *volatile preemptible; // The task whose own code runs, if a more urgent one exists.
static const PlcTask *last_task;            // Of this tick.

static int64_t now_ns(void) {
    return plc_port_now_ns() - origin_ns;
}

int64_t plc_tick_elapsed_ns(void) {
    return plc_core.is_simulated ? 0 : now_ns() - plc_clock[PLC_CLOCK_NOW_NS];
}

void plc_set_cycle(int64_t cycle_ns) {
    wanted_cycle_ns = cycle_ns;
}

// The last tick boundary that `time_ns` has reached, counting from an earlier one.
static int64_t boundary_before(int64_t time_ns, int64_t boundary_ns) {
    return time_ns - (int64_t)((uint64_t)(time_ns - boundary_ns) % (uint64_t)plc_clock[PLC_CLOCK_TICK_NS]);
}

static void sample_clock(int64_t time_ns, int64_t deadline_ns) {
    plc_clock[PLC_CLOCK_NOW_NS] = time_ns;
    plc_clock[PLC_CLOCK_NOW_MS] = (int64_t)((uint64_t)time_ns / PLC_NS_PER_MS);
    plc_core.calendar_base_us = plc_port_calendar_us(time_ns + origin_ns);
    plc_clock[PLC_CLOCK_CALENDAR_US] = plc_core.calendar_base_us + plc_core.calendar_offset_us;
    plc_core.schedule_ns = boundary_before(time_ns, deadline_ns);
    next_preemption_ns = plc_core.schedule_ns + plc_clock[PLC_CLOCK_TICK_NS];
}

static bool can_be_preempted(const PlcTask *task) {
    const PlcTask *first = plc_program.tasks;
    while (first != task && first->trigger >= PLC_TRIGGER_STARTUP) first++;
    return task->trigger < PLC_TRIGGER_STARTUP && first->priority < task->priority;
}

static void allow_preemption(const PlcTask *task) {
    preemptible = task;
    plc_port_preempt_at(task ? origin_ns + next_preemption_ns : 0);
}

static void run_task(const PlcTask *task, int64_t due_ns) {
    bool is_preemptible = can_be_preempted(task);
    // What the more urgent tasks have written must not wait for this one.
    if (is_preemptible && last_task && last_task->priority < task->priority && !plc_innermost_guard->outer) {
        if (plc_core.apply_overrides) plc_core.apply_overrides(PLC_AFTER_LOGIC);
        plc_io_write();
    }
    int64_t began_ns = observe ? now_ns() : 0;
    if (is_preemptible) allow_preemption(task);
    task->run();
    if (is_preemptible) allow_preemption(NULL);
    last_task = task;
    if (observe) observe(task, began_ns - due_ns, now_ns() - began_ns);
}

static void run_more_urgent_tasks(void) {
    if (plc_core.apply_overrides) plc_core.apply_overrides(PLC_AT_INPUTS);
    plc_run_due_tasks(plc_innermost_guard->outer->task->priority);
    if (plc_core.apply_overrides) plc_core.apply_overrides(PLC_AFTER_LOGIC);
}

static void preempt(void) {
    const PlcTask *task = preemptible;
    if (!task || !plc_is_scanning() || plc_innermost_guard->task != task) return;
    preemptible = NULL;
    int64_t time_ns = now_ns();
    if (!plc_io.is_busy && time_ns >= next_preemption_ns) {
        int64_t clock[PLC_CLOCK_COUNT], schedule_ns = plc_core.schedule_ns;
        for (int i = 0; i < PLC_CLOCK_COUNT; i++) clock[i] = plc_clock[i];
        uint8_t saved[plc_io.image_size + 1];
        sample_clock(time_ns, schedule_ns);
        plc_io_enter_preemption(saved);
        plc_guard(run_more_urgent_tasks);
        plc_io_leave_preemption(saved);
        for (int i = 0; i < PLC_CLOCK_COUNT; i++) plc_clock[i] = clock[i];
        plc_core.schedule_ns = schedule_ns;
    }
    // A boundary that has passed meanwhile is left out, so that the interrupted task cannot starve.
    next_preemption_ns = boundary_before(now_ns(), plc_core.schedule_ns) + plc_clock[PLC_CLOCK_TICK_NS];
    allow_preemption(task);
}

const struct PlcPreemption {
    void (*run_task)(const PlcTask *task, int64_t due_ns);
    void (*preempt)(void);
} plc_preemption = {run_task, preempt};

void plc_preempt(void) {
    if (plc_program.preemption) plc_program.preemption->preempt();
}

void plc_realtime_observe(void (*observer)(const PlcTask *task, int64_t late_ns, int64_t took_ns)) {
    observe = observer;
    plc_core.run_task = run_task;
}

void plc_realtime_step(void) {
    if (plc_tick_count) plc_port_sleep_until(origin_ns + next_tick_ns);
    int64_t time_ns = now_ns();
    if (!plc_tick_count) {
        if (plc_program.preemption) plc_core.run_task = plc_program.preemption->run_task;
        first_cycle_ns = plc_clock[PLC_CLOCK_TICK_NS];
        origin_ns = plc_port_first_deadline_ns() - plc_clock[PLC_CLOCK_NOW_NS];
        time_ns = next_tick_ns = plc_clock[PLC_CLOCK_NOW_NS];
    }
    if (time_ns >= next_tick_ns) {
        sample_clock(time_ns, next_tick_ns);
        preemptible = last_task = NULL;
        plc_tick();
        plc_tick_count++;
        plc_clock[PLC_CLOCK_TICK_NS] = wanted_cycle_ns > 0 ? wanted_cycle_ns : first_cycle_ns;
        next_tick_ns = plc_core.schedule_ns + plc_clock[PLC_CLOCK_TICK_NS];
    }
    plc_io_serve();
}
