// What calendar.st declares as external.
#include "rtlib/literal/time.h"

int32_t plc_days_of(int32_t year, int32_t month, int32_t day) {
    PlcDate date = {year, month, day};
    return plc_date_is_valid(date) ? (int32_t)plc_days_from_date(date) : INT32_MIN;
}

int32_t plc_date_of(int32_t days) {
    PlcDate date = plc_date_from_days(days);
    return date.year * 10000 + date.month * 100 + date.day;
}
