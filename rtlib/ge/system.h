// What the files of the GE library share.
#pragma once
#include "rtlib/ge/ge.h"
#include "rtlib/literal/time.h"
#include "rtlib/service.h"

#define UNUSED_PARAMETER __attribute__((unused))

enum { PLC_GE_TICK_NS = 100000, PLC_GE_TICKS_PER_SECOND = 10000 };

typedef struct {
    bool is_90_70;
    // A byte for each bit, from number 1 at index 0.
    uint8_t *s, *sa, *sc;
    const PlcArea *inputs;
    uint64_t up_time; // Since the last cold or warm start, in units of 100 us.
    bool has_io_overrides;
    bool is_shutting_down;
} PlcGeSystem;

extern PlcGeSystem plc_ge_system;

// The up-time as seconds in two words, and the rest in a third.
void plc_ge_write_up_time(uint16_t *words);
PlcDateTime plc_ge_calendar(void);

// Two numbers below 100 as the BCD bytes of a word.
static inline uint16_t plc_ge_bcd_pair(int32_t low, int32_t high) {
    return (uint16_t)plc_ge_to_bcd((uint32_t)(high * 100 + low));
}

typedef enum { PLC_GE_PLC_TABLE, PLC_GE_IO_TABLE } PlcGeFaultTable;

// Finds the tables after a start.
void plc_ge_faults_start(void);
// Logs the fault that has stopped the controller, if any.
void plc_ge_faults_stop(void);
void plc_ge_log_shutdown(void);
// Returns how many entries the table had.
uint32_t plc_ge_faults_clear(PlcGeFaultTable table);
// The words of a table: the time of its last clearing (3), the faults since then, the number of entries, the entries.
const uint16_t *plc_ge_fault_table(PlcGeFaultTable table);

enum { PLC_GE_FAULT_TOTAL_WORD = 3, PLC_GE_FAULT_COUNT_WORD = 4 };
