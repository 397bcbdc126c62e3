#include "rtlib/session.h"

#include "rtlib/literal/time.h"
#include "rtlib/realtime.h"

static const int64_t default_watchdog_ns = 500 * PLC_NS_PER_MS;

bool plc_session_begin(const PlcOptions *options) {
    if (options->retain || options->trace) {
        plc_message("controller: error: --retain and --trace are not supported yet");
        return false;
    }
    plc_clock[PLC_CLOCK_TICK_NS] = options->cycle_ns ? options->cycle_ns : plc_program.tick_ns;
    int64_t limit_ns = options->watchdog_ns ? options->watchdog_ns : default_watchdog_ns;
    int64_t limit_us = (limit_ns + PLC_NS_PER_US - 1) / PLC_NS_PER_US;
    plc_watchdog_limit_us = limit_us < 4000000000 ? (uint32_t)limit_us : 0; // Beyond 66 minutes, there is no limit.
    plc_host_start_watchdog(limit_ns);
    plc_start(PLC_START_COLD, NULL);
    return true;
}

bool plc_session_end(void) {
    return true;
}

int plc_session_run(const PlcOptions *options, const volatile int *stop_signals, void (*between_ticks)(void)) {
    while (!*stop_signals) {
        if (options->has_scans && (plc_realtime.tick_count >= options->scans || plc_core.is_faulted)) break;
        plc_realtime_step();
        if (between_ticks) between_ticks();
    }
    plc_stop();
    // A STOP or ERROR task may ask for further cycles, or for a restart. A second signal does not wait for them.
    while (plc_core.is_running && *stop_signals < 2) {
        plc_realtime_step();
        plc_stop();
    }
    return plc_core.is_faulted ? PLC_EXIT_FAULT : PLC_EXIT_SUCCESS;
}
