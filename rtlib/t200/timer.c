#include "rtlib/t200/system.h"

int32_t plc_t200_advance_timer(int64_t *unit_end_ns, int64_t now_ns, int32_t actual, int32_t unit_ns) {
    if (*unit_end_ns == 0) {
        *unit_end_ns = now_ns + unit_ns;
        return 0;
    }
    int64_t late_ns = now_ns - *unit_end_ns;
    int64_t units = late_ns < unit_ns ? 1 : late_ns / unit_ns + 1; // Dividing is slow, and seldom needed.
    *unit_end_ns += units * unit_ns;
    return actual + units < INT16_MAX ? (int32_t)(actual + units) : INT16_MAX;
}
