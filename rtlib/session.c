#include "rtlib/session.h"

#include "rtlib/literal/time.h"
#include "rtlib/realtime.h"
#include "rtlib/retain/retain.h"
#include "rtlib/stats.h"
#include "rtlib/trace.h"

static const PlcOptions *options;

static void start_watchdog(void) {
    int64_t limit_ns = options->watchdog_ns ? options->watchdog_ns : 500 * PLC_NS_PER_MS;
    int64_t limit_us = (limit_ns - 1) / PLC_NS_PER_US + 1;
    plc_watchdog_limit_us = limit_us < 4000000000 ? (uint32_t)limit_us : 0; // Beyond 66 minutes, there is no limit.
    plc_host_start_watchdog(limit_ns);
}

bool plc_session_begin(const PlcOptions *given) {
    options = given;
    plc_clock[PLC_CLOCK_TICK_NS] = options->cycle_ns ? options->cycle_ns : plc_program.tick_ns;
    if (options->wants_stats && !plc_stats_start()) {
        plc_message("controller: error: there is not enough memory for --stats");
        return false;
    }
    start_watchdog();
    if (!plc_core.is_simulated)
        plc_clock[PLC_CLOCK_CALENDAR_US] = plc_core.calendar_base_us = plc_port_calendar_us(plc_port_now_ns());
    if (!options->retain)
        plc_start(PLC_START_COLD, NULL);
    else if (!plc_retain_start(options))
        return false;
    return !options->trace || plc_trace_start(options->trace);
}

void plc_session_record(void) {
    if (options->retain) plc_retain_note();
    if (options->trace) plc_trace_sample();
}

void plc_session_simulate(uint64_t tick_count) {
    if (options->retain) plc_retain_note(); // What commands have set must outlast a fault in the first tick.
    plc_simulate(tick_count, options->retain || options->trace ? plc_session_record : NULL);
}

static void step(void) {
    plc_realtime_step();
    plc_session_record();
}

void plc_session_run(const volatile int *stop_signals) {
    while (!*stop_signals && !(options->has_scans && (plc_tick_count >= options->scans || plc_core.is_faulted))) step();
    // A STOP or ERROR task may ask for further cycles, or for a restart. A second signal does not wait for them.
    for (plc_stop(); plc_core.is_running && *stop_signals < 2; plc_stop()) step();
}

bool plc_session_end(void) {
    plc_host_end_jobs();
    bool is_saved = !options->retain || plc_retain_finish(), is_traced = !options->trace || plc_trace_finish();
    if (options->wants_stats) plc_stats_print();
    return is_saved && is_traced;
}

int plc_session_status(void) {
    bool is_written = plc_session_end();
    return plc_core.is_faulted ? PLC_EXIT_FAULT : is_written ? PLC_EXIT_SUCCESS : PLC_EXIT_BAD_INPUT;
}
