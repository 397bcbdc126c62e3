#include "frontend/ge/family.h"

enum {
    ALWAYS_RETAINED = 1 << GE_I | 1 << GE_Q | 1 << GE_M | 1 << GE_G | 1 << GE_R | 1 << GE_AQ,
};

// clang-format off
const GeFamily ge_90_30 = {
    .name = "90-30",
    .extension = ".ge30",
    .mask = GE_30,
    .sizes = {[GE_I] = 2048, [GE_Q] = 2048, [GE_M] = 4096, [GE_G] = 1280, [GE_T] = 256,
              [GE_S] = 32, [GE_SA] = 32, [GE_SB] = 32, [GE_SC] = 32,
              [GE_R] = 32640, [GE_AI] = 32640, [GE_AQ] = 32640},
    .retained_tables = ALWAYS_RETAINED | 1 << GE_AI | 1 << GE_SC,
    .address_digits = 4,
    .time_bases = {1000, 100, 10},
    .max_call_level = 8,
    .max_zone_depth = 8,
    .rounding = IR_TIES_AWAY,
    .has_exclusive_jumps = true,
    .isolates_periodic_blocks = true,
    .runs_last_sweep = true,
    .zone_stops_time = true,
    .timer_word_has_inputs = true,
    .flags_real_comparisons = true,
    .marks_bad_bcd = true,
    .module_bits = 1,
};

const GeFamily ge_90_70 = {
    .name = "90-70",
    .extension = ".ge70",
    .mask = GE_70,
    .sizes = {[GE_I] = 12288, [GE_Q] = 12288, [GE_M] = 12288, [GE_G] = 1280, [GE_T] = 256,
              [GE_S] = 128, [GE_SA] = 128, [GE_SB] = 128, [GE_SC] = 128,
              [GE_R] = 16384, [GE_AI] = 8192, [GE_AQ] = 8192, [GE_P] = 8192, [GE_L] = 8192},
    .retained_tables = ALWAYS_RETAINED | 1 << GE_P | 1 << GE_L,
    .address_digits = 5,
    .time_bases = {10000, 1000, 100},
    .max_call_level = 128,
    .max_zone_depth = 1,
    .rounding = IR_TIES_TO_EVEN,
    .has_data_flow = true,
    .has_indirect_references = true,
    .has_interrupt_blocks = true,
    .reads_system_bits_anywhere = true,
    .divides_infinity = true,
    .scans_all_inputs = true,
    .module_bits = 8,
};

// GFK-0467 table 2-7 and GFK-0265 table 2-4.
static const GeSystemBit system_bits[] = {
    {"FST_SCN", GE_S, 1, GE_BOTH},   {"LST_SCN", GE_S, 2, GE_BOTH},   {"T_10MS", GE_S, 3, GE_BOTH},
    {"T_100MS", GE_S, 4, GE_BOTH},   {"T_SEC", GE_S, 5, GE_BOTH},     {"T_MIN", GE_S, 6, GE_BOTH},
    {"ALW_ON", GE_S, 7, GE_BOTH},    {"ALW_OFF", GE_S, 8, GE_BOTH},   {"SY_FULL", GE_S, 9, GE_BOTH},
    {"IO_FULL", GE_S, 10, GE_BOTH},  {"OVR_PRE", GE_S, 11, GE_BOTH},  {"FRC_PRE", GE_S, 12, GE_70},
    {"PRG_CHK", GE_S, 13, GE_BOTH},  {"PLC_BAT", GE_S, 14, GE_BOTH},  {"SNP_XACT", GE_S, 17, GE_30},
    {"SNP_X_RD", GE_S, 18, GE_30},   {"SNP_X_WT", GE_S, 19, GE_30},   {"SNPXACT", GE_S, 17, GE_30},
    {"SNPX_RD", GE_S, 18, GE_30},    {"SNPX_WT", GE_S, 19, GE_30},    {"FST_EXE", GE_S, 121, GE_70},

    {"PB_SUM", GE_SA, 1, GE_BOTH},   {"OV_SWP", GE_SA, 2, GE_BOTH},   {"APL_FLT", GE_SA, 3, GE_BOTH},
    {"CFG_MM", GE_SA, 9, GE_BOTH},   {"HRD_CPU", GE_SA, 10, GE_BOTH}, {"LOW_BAT", GE_SA, 11, GE_BOTH},
    {"LOS_RCK", GE_SA, 12, GE_70},   {"LOS_IOC", GE_SA, 13, GE_70},   {"LOS_IOM", GE_SA, 14, GE_BOTH},
    {"LOS_SIO", GE_SA, 15, GE_BOTH}, {"ADD_RCK", GE_SA, 17, GE_70},   {"ADD_IOC", GE_SA, 18, GE_70},
    {"ADD_IOM", GE_SA, 19, GE_BOTH}, {"ADD_SIO", GE_SA, 20, GE_BOTH}, {"IOC_FLT", GE_SA, 22, GE_70},
    {"IOM_FLT", GE_SA, 23, GE_70},   {"HRD_SIO", GE_SA, 27, GE_BOTH}, {"SFT_IOC", GE_SA, 29, GE_70},
    {"SFT_SIO", GE_SA, 31, GE_BOTH}, {"SBUS_ER", GE_SA, 32, GE_70},

    {"WIND_ER", GE_SB, 1, GE_70},    {"NO_PROG", GE_SB, 9, GE_BOTH},  {"BAD_RAM", GE_SB, 10, GE_BOTH},
    {"BAD_PWD", GE_SB, 11, GE_BOTH}, {"NUL_CFG", GE_SB, 12, GE_70},   {"SFT_CPU", GE_SB, 13, GE_BOTH},
    {"STOR_ER", GE_SB, 14, GE_BOTH}, {"GADR_MM", GE_SB, 15, GE_70},   {"MAX_IOC", GE_SB, 16, GE_70},
    {"SBUS_FL", GE_SB, 17, GE_70},

    {"ANY_FLT", GE_SC, 9, GE_BOTH},  {"SY_FLT", GE_SC, 10, GE_BOTH},  {"IO_FLT", GE_SC, 11, GE_BOTH},
    {"SY_PRES", GE_SC, 12, GE_BOTH}, {"IO_PRES", GE_SC, 13, GE_BOTH}, {"HRD_FLT", GE_SC, 14, GE_BOTH},
    {"SFT_FLT", GE_SC, 15, GE_BOTH},
};
// clang-format on

const GeSystemBit *ge_system_bit_at(size_t index) {
    return index < COUNT_OF(system_bits) ? &system_bits[index] : NULL;
}

const char *ge_table_name(GeTable table) {
    static const char *const names[GE_TABLE_COUNT] = {
        [GE_I] = "I",   [GE_Q] = "Q",   [GE_M] = "M", [GE_G] = "G",   [GE_T] = "T",   [GE_S] = "S", [GE_SA] = "SA",
        [GE_SB] = "SB", [GE_SC] = "SC", [GE_R] = "R", [GE_AI] = "AI", [GE_AQ] = "AQ", [GE_P] = "P", [GE_L] = "L",
    };
    return names[table];
}
