// What a T200's processor does around the program. The front end shares this header.
//
// `flags` is M 124,00 to M 127,15, a byte each. `words` is MW 4096,00 to MW 4127,15.
#pragma once
#include <stdint.h>

#define PLC_T200_FLAG(group, channel) (((group)-124) * 16 + (channel))
#define PLC_T200_WORD(group, channel) (((group)-4096) * 16 + (channel))

enum {
    PLC_T200_TOLERATES_OVERRUN = PLC_T200_FLAG(124, 0), // One for each PlcT200Activity.
    PLC_T200_HAS_OVERRUN = PLC_T200_FLAG(125, 1),       // Likewise.
    PLC_T200_FIRST_READ_ONLY = PLC_T200_FLAG(126, 0),
    PLC_T200_KEY_AT_RUN = PLC_T200_FLAG(126, 2),
    PLC_T200_FIRST_CYCLE = PLC_T200_FLAG(126, 3),
    PLC_T200_ALWAYS = PLC_T200_FLAG(126, 4),
    PLC_T200_CLOCK_20_MS = PLC_T200_FLAG(126, 5),
    PLC_T200_CLOCK_100_MS = PLC_T200_FLAG(126, 6),
    PLC_T200_CLOCK_1_S = PLC_T200_FLAG(126, 7),
    PLC_T200_LAST_READ_ONLY = PLC_T200_FLAG(126, 7),
    PLC_T200_CLEAR_ERRORS = PLC_T200_FLAG(126, 12),
    PLC_T200_CARRY = PLC_T200_FLAG(127, 0),
    PLC_T200_OVERFLOW = PLC_T200_FLAG(127, 1),
    PLC_T200_ARI = PLC_T200_FLAG(127, 4),
    PLC_T200_COPY_CALENDAR = PLC_T200_FLAG(127, 8),
    PLC_T200_SET_CALENDAR = PLC_T200_FLAG(127, 9),
    PLC_T200_ROUND_CALENDAR = PLC_T200_FLAG(127, 10),
    PLC_T200_BAD_CALENDAR = PLC_T200_FLAG(127, 11),
    PLC_T200_MODE = PLC_T200_FLAG(127, 15),
};

enum {
    PLC_T200_CALENDAR = PLC_T200_WORD(4096, 11),
    PLC_T200_AUXILIARY = PLC_T200_WORD(4097, 6),
    PLC_T200_NEW_CALENDAR = PLC_T200_WORD(4097, 11),
};

typedef enum { PLC_T200_IN_MAIN_PROGRAM, PLC_T200_IN_TIMED_BLOCK, PLC_T200_IN_INTERRUPT_BLOCK } PlcT200Activity;

// The program's hooks call these.
void plc_t200_start(uint8_t *flags);
void plc_t200_begin_tick(uint8_t *flags, uint16_t *words);
void plc_t200_end_tick(uint8_t *flags, uint16_t *words);
void plc_t200_stop(void);
void plc_t200_overrun(uint8_t *flags, uint32_t activity);

// The library block ISCH. `steps` is S 000,00 to S 255,15, a byte each.
void plc_t200_initialise_steps(uint8_t *steps);

// Returns the new actual value of a timer whose condition is 1, once `now_ns` has reached `*unit_end_ns`. That is when
// the value next goes up, or 0 while the timer is at rest.
int32_t plc_t200_advance_timer(int64_t *unit_end_ns, int64_t now_ns, int32_t actual, int32_t unit_ns);
