// The start of each sweep: the clocks, the system bits and the overrides.
#include "rtlib/ge/system.h"

#include <string.h>

// Numbers in %S.
enum { FST_SCN = 1, LST_SCN, T_10MS, T_100MS, T_SEC, T_MIN, ALW_ON, ALW_OFF, OVR_PRE = 11 };

PlcGeSystem plc_ge_system;
uint64_t plc_ge_run_time;
bool plc_ge_has_overrides, plc_ge_has_scanned_inputs;

static int64_t power_up_ns;
static bool is_first_sweep, skips_next_inputs;

void plc_ge_power_up(bool is_90_70) {
    plc_ge_system = (PlcGeSystem){.is_90_70 = is_90_70,
                                  .inputs = plc_area_named("%I"),
                                  .s = plc_area_named("%S")->memory,
                                  .sa = plc_area_named("%SA")->memory,
                                  .sc = plc_area_named("%SC")->memory};
    plc_ge_run_time = 1;
    power_up_ns = plc_clock[PLC_CLOCK_NOW_NS];
}

static void set_bit(uint32_t number, bool value) {
    plc_ge_system.s[number - 1] = value;
}

static void start(PlcStart how UNUSED_PARAMETER) {
    is_first_sweep = true;
    skips_next_inputs = plc_ge_system.is_shutting_down = false;
    set_bit(ALW_ON, true);
    set_bit(LST_SCN, !plc_ge_system.is_90_70);
    plc_ge_faults_start();
}

// After a release the runtime tells of each force that is left.
static void note_override(const PlcArea *area, uint32_t first_bit, uint32_t bit_count, bool is_forced) {
    bool is_io = area == plc_ge_system.inputs || area == plc_area_named("%Q");
    bool is_override = is_io || area == plc_area_named("%M") || area == plc_area_named("%G");
    plc_ge_system.has_io_overrides = is_forced && (plc_ge_system.has_io_overrides || is_io);
    plc_ge_has_overrides = is_forced && (plc_ge_has_overrides || is_override);
    // The 90-70's input scan writes every input, so one without a source does not keep the forced value.
    if (!is_forced && area == plc_ge_system.inputs && plc_ge_system.is_90_70)
        memset(area->memory + first_bit, 0, bit_count);
}

static void begin_sweep(void) {
    PlcGeSystem *system = &plc_ge_system;
    uint64_t up_time = (uint64_t)(plc_clock[PLC_CLOCK_NOW_NS] - power_up_ns) / PLC_GE_TICK_NS;
    if (!is_first_sweep) plc_ge_run_time += up_time - system->up_time;
    system->up_time = up_time;

    uint32_t phase = (uint32_t)(up_time % (UINT64_C(60) * PLC_GE_TICKS_PER_SECOND));
    set_bit(FST_SCN, is_first_sweep);
    set_bit(T_10MS, phase % 100 >= 50);
    set_bit(T_100MS, phase % 1000 >= 500);
    set_bit(T_SEC, phase % 10000 >= 5000);
    set_bit(T_MIN, phase >= 300000);
    set_bit(OVR_PRE, plc_ge_has_overrides);
    plc_ge_has_scanned_inputs = !skips_next_inputs;
    is_first_sweep = skips_next_inputs = false;
}

bool plc_ge_begin_last_sweep(void) {
    if (plc_ge_system.is_shutting_down) return false;
    begin_sweep();
    set_bit(LST_SCN, false);
    return true;
}

void plc_ge_suspend_io(void) {
    skips_next_inputs = true;
    plc_suspend_io();
}

PLC_SERVICE(sweeps) = {
    .start = start, .stop = plc_ge_faults_stop, .before_tick = begin_sweep, .override = note_override};

void plc_ge_write_up_time(uint16_t *words) {
    uint64_t seconds = plc_ge_system.up_time / PLC_GE_TICKS_PER_SECOND;
    words[0] = (uint16_t)seconds;
    words[1] = (uint16_t)(seconds >> 16);
    words[2] = (uint16_t)(plc_ge_system.up_time % PLC_GE_TICKS_PER_SECOND);
}
