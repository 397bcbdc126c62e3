#include "rtlib/literal/time.h"
#include "targets/linux/linux.h"

#include <errno.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

struct timespec plc_linux_timespec(int64_t ns) {
    return (struct timespec){(time_t)(ns / PLC_NS_PER_SECOND), (long)(ns % PLC_NS_PER_SECOND)};
}

int64_t plc_port_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * PLC_NS_PER_SECOND + now.tv_nsec;
}

int64_t plc_port_first_deadline_ns(void) {
    return plc_port_now_ns();
}

// The system's clock and time zone are looked at once a second.
int64_t plc_port_calendar_us(int64_t now_ns) {
    static int64_t offset_us, valid_until_ns;
    if (now_ns >= valid_until_ns) {
        struct timespec now;
        struct tm local;
        clock_gettime(CLOCK_REALTIME, &now);
        localtime_r(&now.tv_sec, &local);
        offset_us = ((int64_t)now.tv_sec + local.tm_gmtoff) * 1000000 + (now.tv_nsec - plc_port_now_ns()) / 1000;
        valid_until_ns = now_ns + PLC_NS_PER_SECOND;
    }
    return now_ns / PLC_NS_PER_US + offset_us;
}

enum { AWAKE, WAITING, WANTED };
static atomic_int wake_state;

void plc_linux_wake(void) {
    if (atomic_exchange(&wake_state, WANTED) == WAITING) syscall(SYS_futex, &wake_state, FUTEX_WAKE_PRIVATE, 1);
}

void plc_port_sleep_until(int64_t deadline_ns) {
    // Close to a tick, requests wait for it: then no amount of them can make it late.
    static const int64_t undisturbed_ns = 2 * PLC_NS_PER_MS;
    struct timespec deadline = plc_linux_timespec(deadline_ns);
    int64_t left_ns = deadline_ns - plc_port_now_ns();
    if (left_ns > undisturbed_ns) {
        struct {
            long seconds, ns;
        } until = {(long)deadline.tv_sec, deadline.tv_nsec}; // The call's own form, whatever the width of time_t.
        if (atomic_exchange(&wake_state, WAITING) != WANTED)
            syscall(SYS_futex, &wake_state, FUTEX_WAIT_BITSET_PRIVATE, WAITING, &until, NULL, FUTEX_BITSET_MATCH_ANY);
    } else if (left_ns > 0) {
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL);
    }
    atomic_store(&wake_state, AWAKE);
}
