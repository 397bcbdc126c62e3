// The calendar blocks (manual 7). Each structure mirrors its block in calendar.st.
#include "rtlib/literal/time.h"
#include "rtlib/service.h"

#define SECONDS_TO_1980 INT64_C(315532800)
#define US_PER_SECOND INT64_C(1000000)

enum { ERROR_CLOCK_NOT_SET = 8, ERROR_DATE = 16 };

typedef struct {
    uint16_t year;
    uint8_t month, day, hour, minute, second;
} Moment;

static bool fits_reltime(int64_t seconds_since_1970) {
    return seconds_since_1970 >= SECONDS_TO_1980 && seconds_since_1970 - SECONDS_TO_1980 <= UINT32_MAX;
}

// Gives 0 for what is no date, or none that RELTIME can hold.
static int64_t seconds_of(Moment moment) {
    PlcDateTime time = {{moment.year, moment.month, moment.day}, moment.hour, moment.minute, moment.second};
    int64_t seconds = plc_date_time_is_valid(time) ? plc_seconds_from_date_time(time) : 0;
    return fits_reltime(seconds) ? seconds : 0;
}

static Moment moment_of(int64_t seconds_since_1970) {
    PlcDateTime time = plc_date_time_from_seconds(seconds_since_1970);
    return (Moment){.year = (uint16_t)time.date.year,
                    .month = (uint8_t)time.date.month,
                    .day = (uint8_t)time.date.day,
                    .hour = (uint8_t)time.hour,
                    .minute = (uint8_t)time.minute,
                    .second = (uint8_t)time.second};
}

typedef struct {
    Moment wanted, now;
    uint32_t reltime;
    bool set;
    uint8_t error;
} ClockBlock;

void plc_openpcs_DT_CLOCK(ClockBlock *block) {
    int64_t wanted = block->set ? seconds_of(block->wanted) : 0;
    if (wanted) {
        plc_set_calendar(wanted * US_PER_SECOND);
        plc_clock[PLC_CLOCK_CALENDAR_US] = wanted * US_PER_SECOND; // The rest of this scan reads it back.
    }
    int64_t seconds = plc_floor_divide(plc_clock[PLC_CLOCK_CALENDAR_US], US_PER_SECOND);
    block->now = moment_of(seconds);
    block->reltime = fits_reltime(seconds) ? (uint32_t)(seconds - SECONDS_TO_1980) : 0;
    block->error = block->set && !wanted ? ERROR_DATE : fits_reltime(seconds) ? 0 : ERROR_CLOCK_NOT_SET;
}

typedef struct {
    Moment moment;
    uint32_t reltime;
    uint8_t error;
} ToRelativeBlock;

void plc_openpcs_DT_ABS_TO_REL(ToRelativeBlock *block) {
    int64_t seconds = seconds_of(block->moment);
    block->reltime = seconds ? (uint32_t)(seconds - SECONDS_TO_1980) : 0;
    block->error = seconds ? 0 : ERROR_DATE;
}

typedef struct {
    uint32_t reltime;
    Moment moment;
} ToAbsoluteBlock;

void plc_openpcs_DT_REL_TO_ABS(ToAbsoluteBlock *block) {
    block->moment = moment_of(SECONDS_TO_1980 + block->reltime);
}
