// What the run-time checks of WinFACT (manual 7) need of the runtime.
#include "rtlib/literal/time.h"
#include "rtlib/service.h"

// Warns where PT is no whole number of ticks. Returns whether the timer has had its one warning.
bool plc_winfact_check_preset(const char *warning, uint32_t preset_ms, bool has_warned) {
    if (has_warned || preset_ms * PLC_NS_PER_MS % plc_clock[PLC_CLOCK_TICK_NS] == 0) return has_warned;
    plc_message(warning);
    return true;
}

// The optimiser cannot see that this does nothing, so every variable is in memory when it is called.
void plc_winfact_commit_stores(void) {
}
