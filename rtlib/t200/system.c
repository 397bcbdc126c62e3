// The special flags and words (manual 4.4).
#include "rtlib/t200/system.h"

#include "rtlib/abi.h"
#include "rtlib/literal/time.h"

#include <string.h>

enum { US_PER_SECOND = 1000000, US_PER_MINUTE = 60 * US_PER_SECOND, SECONDS_PER_DAY = 86400 };
enum { YEAR, MONTH_AND_DAY, WEEKDAY, HOUR_AND_MINUTE, SECOND, CALENDAR_WORD_COUNT };

static struct {
    bool is_starting;
    bool was_setting, was_rounding;
    int64_t clock_second_ns; // When the slowest clock bit last began a period.
    int64_t calendar_us;     // As of this tick, or as the program has set it since.
    // The calendar words change once a second, so they are worked out no more often.
    int64_t shown_from_us, shown_until_us;
    uint16_t shown[CALENDAR_WORD_COUNT];
} state;

static uint16_t to_bcd(int32_t number) {
    return (uint16_t)(number / 1000 % 10 << 12 | number / 100 % 10 << 8 | number / 10 % 10 << 4 | number % 10);
}

// Negative where a digit is above 9.
static int32_t from_bcd(unsigned bcd) {
    int32_t number = 0;
    for (int shift = 12; shift >= 0; shift -= 4) {
        int32_t digit = (int32_t)(bcd >> shift & 15);
        if (digit > 9) return -1;
        number = number * 10 + digit;
    }
    return number;
}

__attribute__((cold, noinline)) static void work_out_calendar(void) {
    int64_t seconds = plc_floor_divide(state.calendar_us, US_PER_SECOND);
    PlcDateTime time = plc_date_time_from_seconds(seconds);
    state.shown[YEAR] = to_bcd(time.date.year);
    state.shown[MONTH_AND_DAY] = to_bcd(time.date.month * 100 + time.date.day);
    state.shown[WEEKDAY] = to_bcd(plc_weekday(plc_floor_divide(seconds, SECONDS_PER_DAY)));
    state.shown[HOUR_AND_MINUTE] = to_bcd(time.hour * 100 + time.minute);
    state.shown[SECOND] = to_bcd(time.second);
    state.shown_from_us = seconds * US_PER_SECOND;
    state.shown_until_us = state.shown_from_us + US_PER_SECOND;
}

static void show_calendar(uint16_t *words) {
    if (state.calendar_us < state.shown_from_us || state.calendar_us >= state.shown_until_us) work_out_calendar();
    memcpy(words + PLC_T200_CALENDAR, state.shown, sizeof state.shown);
}

static void move_calendar(uint16_t *words, int64_t calendar_us) {
    state.calendar_us = calendar_us;
    plc_set_calendar(calendar_us);
    show_calendar(words);
}

static void set_calendar(uint8_t *flags, uint16_t *words) {
    const uint16_t *wanted = words + PLC_T200_NEW_CALENDAR;
    PlcDateTime time = {
        {from_bcd(wanted[YEAR]), from_bcd(wanted[MONTH_AND_DAY] >> 8), from_bcd(wanted[MONTH_AND_DAY] & 0xFF)},
        from_bcd(wanted[HOUR_AND_MINUTE] >> 8),
        from_bcd(wanted[HOUR_AND_MINUTE] & 0xFF),
        from_bcd(wanted[SECOND])};
    bool is_valid = plc_date_time_is_valid(time) && wanted[WEEKDAY] <= 6;
    flags[PLC_T200_BAD_CALENDAR] = !is_valid;
    if (is_valid) move_calendar(words, plc_seconds_from_date_time(time) * US_PER_SECOND);
}

static void clear_errors(uint8_t *flags, uint16_t *words) {
    static const uint16_t ranges[][2] = {
        {PLC_T200_WORD(4096, 0), PLC_T200_WORD(4096, 10)}, {PLC_T200_WORD(4104, 1), PLC_T200_WORD(4105, 4)},
        {PLC_T200_WORD(4105, 9), PLC_T200_WORD(4106, 12)}, {PLC_T200_WORD(4107, 1), PLC_T200_WORD(4108, 4)},
        {PLC_T200_WORD(4108, 9), PLC_T200_WORD(4109, 12)}, {PLC_T200_WORD(4110, 0), PLC_T200_WORD(4110, 0)},
        {PLC_T200_WORD(4111, 9), PLC_T200_WORD(4115, 12)}, {PLC_T200_WORD(4116, 0), PLC_T200_WORD(4116, 0)},
        {PLC_T200_WORD(4117, 9), PLC_T200_WORD(4117, 12)}, {PLC_T200_WORD(4122, 0), PLC_T200_WORD(4127, 15)},
    };
    memset(flags + PLC_T200_FLAG(124, 8), 0, PLC_T200_FLAG(126, 0) - PLC_T200_FLAG(124, 8));
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        memset(words + ranges[i][0], 0, (ranges[i][1] - ranges[i][0] + 1U) * sizeof *words);
}

// Out of line, so that an ordinary tick pays only for the test in serve_requests.
__attribute__((cold, noinline)) static void serve_each_request(uint8_t *flags, uint16_t *words) {
    if (flags[PLC_T200_CLEAR_ERRORS]) clear_errors(flags, words);
    if (flags[PLC_T200_SET_CALENDAR] && !state.was_setting) set_calendar(flags, words);
    if (flags[PLC_T200_ROUND_CALENDAR] && !state.was_rounding)
        move_calendar(words, plc_floor_divide(state.calendar_us + US_PER_MINUTE / 2, US_PER_MINUTE) * US_PER_MINUTE);
    if (flags[PLC_T200_COPY_CALENDAR]) memcpy(words + PLC_T200_NEW_CALENDAR, state.shown, sizeof state.shown);
    state.was_setting = flags[PLC_T200_SET_CALENDAR];
    state.was_rounding = flags[PLC_T200_ROUND_CALENDAR];
}

// The program makes its requests during a tick, and an operator makes them between two; so both ends look.
static void serve_requests(uint8_t *flags, uint16_t *words) {
    if (flags[PLC_T200_CLEAR_ERRORS] | flags[PLC_T200_COPY_CALENDAR] | flags[PLC_T200_SET_CALENDAR] |
        flags[PLC_T200_ROUND_CALENDAR] | state.was_setting | state.was_rounding)
        serve_each_request(flags, words);
}

static void drive_clock_bits(uint8_t *flags, int64_t now_ns) {
    int64_t phase_ns = now_ns - state.clock_second_ns;
    if (phase_ns >= PLC_NS_PER_SECOND) {
        phase_ns %= PLC_NS_PER_SECOND;
        state.clock_second_ns = now_ns - phase_ns;
    }
    uint32_t hundredths = (uint32_t)phase_ns / (uint32_t)(10 * PLC_NS_PER_MS);
    flags[PLC_T200_CLOCK_20_MS] = hundredths % 2;
    flags[PLC_T200_CLOCK_100_MS] = hundredths % 10 >= 5;
    flags[PLC_T200_CLOCK_1_S] = hundredths >= 50;
}

void plc_t200_start(uint8_t *flags) {
    state.is_starting = true;
    state.was_setting = flags[PLC_T200_SET_CALENDAR];
    state.was_rounding = flags[PLC_T200_ROUND_CALENDAR];
    flags[PLC_T200_KEY_AT_RUN] = flags[PLC_T200_ALWAYS] = 1;
}

void plc_t200_begin_tick(uint8_t *flags, uint16_t *words) {
    if (state.is_starting) state.clock_second_ns = plc_clock[PLC_CLOCK_NOW_NS];
    flags[PLC_T200_FIRST_CYCLE] = state.is_starting;
    state.is_starting = false;
    drive_clock_bits(flags, plc_clock[PLC_CLOCK_NOW_NS]);
    state.calendar_us = plc_clock[PLC_CLOCK_CALENDAR_US];
    show_calendar(words);
    serve_requests(flags, words);
}

void plc_t200_end_tick(uint8_t *flags, uint16_t *words) {
    serve_requests(flags, words);
}

void plc_t200_stop(void) {
    for (const PlcArea *area = plc_program.areas; area != plc_program.areas + plc_program.area_count; area++)
        if (area->flags & PLC_AREA_OUTPUT)
            memset(area->memory, 0, area->flags & PLC_AREA_SPREAD ? area->bits : area->bits / 8);
}

void plc_t200_overrun(uint8_t *flags, uint32_t activity) {
    flags[PLC_T200_HAS_OVERRUN + activity] = 1;
    if (flags[PLC_T200_TOLERATES_OVERRUN + activity]) plc_stay_running();
}
