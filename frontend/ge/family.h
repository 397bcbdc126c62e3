// What sets the two families apart, but for their instructions: memory, system bits and rules.
#pragma once
#include "ir/ir.h"

typedef enum {
    GE_I,
    GE_Q,
    GE_M,
    GE_G, // The tables up to here can be overridden.
    GE_T,
    GE_S,
    GE_SA,
    GE_SB,
    GE_SC, // The tables up to here are discrete.
    GE_R,
    GE_AI,
    GE_AQ,
    GE_P,
    GE_L,
    GE_TABLE_COUNT
} GeTable;

enum { GE_OVERRIDABLE_COUNT = GE_G + 1, GE_DISCRETE_COUNT = GE_SC + 1 };
enum { GE_30 = 1, GE_70 = 2, GE_BOTH = GE_30 | GE_70 };
enum { GE_TIME_BASE_COUNT = 3 };

typedef struct {
    const char *name;
    const char *extension;
    unsigned mask;
    uint32_t sizes[GE_TABLE_COUNT];          // In bits or words; 0 where the family has no such table.
    unsigned retained_tables;                // A bit for each table that a warm restart keeps.
    int address_digits;                      // As Logicmaster prints a discrete address.
    uint32_t time_bases[GE_TIME_BASE_COUNT]; // In units of 100 us; the first is the default.
    uint32_t max_call_level;                 // The main program is level 1.
    uint32_t max_zone_depth;
    IrRounding rounding;
    bool has_data_flow, has_indirect_references, has_interrupt_blocks;
    bool reads_system_bits_anywhere; // %S is an operand wherever discrete memory is.
    bool has_exclusive_jumps;        // The range of a plain JUMP overlaps no other.
    bool isolates_periodic_blocks;   // They neither call nor are called.
    bool runs_last_sweep;            // With LST_SCN off, on going to STOP.
    bool zone_stops_time;            // No time passes for the timers of an active MCR zone.
    bool timer_word_has_inputs;      // Bits 12 and 13 of a timer's control word are R and the former enable.
    bool divides_infinity;           // Infinity divided by a number gives ok.
    bool flags_real_comparisons;     // In %S0020.
    bool scans_all_inputs;           // The input scan turns off a %I bit that has no source.
    bool marks_bad_bcd;              // A bad digit makes a REAL result NaN.
    uint32_t module_bits;            // DOIO covers whole modules of this many points.
} GeFamily;

extern const GeFamily ge_90_30, ge_90_70;

typedef struct {
    const char *name;
    GeTable table;
    uint32_t number; // From 1.
    unsigned families;
} GeSystemBit;

enum { GE_ALW_ON = 7, GE_ALW_OFF = 8, GE_REAL_COMPARED = 20, GE_FST_EXE = 121 };

// Returns NULL after the last one.
const GeSystemBit *ge_system_bit_at(size_t index);
// "I", "AQ" and so on.
const char *ge_table_name(GeTable table);

static inline bool ge_is_discrete(GeTable table) {
    return table <= GE_SC;
}

static inline bool ge_is_system(GeTable table) {
    return table >= GE_S && table <= GE_SC;
}

// The bits that one address stands for.
static inline uint32_t ge_address_bits(GeTable table) {
    return ge_is_discrete(table) ? 1 : 16;
}
