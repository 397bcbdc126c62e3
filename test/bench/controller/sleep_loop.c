// The least that a 1 ms task can be late by: a bare clock_nanosleep loop, scheduled as the controller asks to be.
// `sleep_loop COUNT` prints the median and the 99th percentile of its lateness, in microseconds.
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>

enum { PERIOD_NS = 1000000, NS_PER_SECOND = 1000000000, MAX_COUNT = 600000 };

static int64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

int main(int argc, char **argv) {
    static int64_t late_ns[MAX_COUNT];
    long count = argc == 2 ? strtol(argv[1], NULL, 10) : 0;
    if (count < 1 || count > MAX_COUNT) return 2;
    prctl(PR_SET_TIMERSLACK, 1UL);
    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 49});
    mlockall(MCL_CURRENT);
    int64_t deadline_ns = now_ns();
    for (long i = 0; i < count; i++) {
        deadline_ns += PERIOD_NS;
        struct timespec deadline = {deadline_ns / NS_PER_SECOND, deadline_ns % NS_PER_SECOND};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL);
        late_ns[i] = now_ns() - deadline_ns;
        deadline_ns += late_ns[i] / PERIOD_NS * PERIOD_NS; // Missed periods are dropped, as the controller drops them.
    }
    qsort(late_ns, (size_t)count, sizeof *late_ns, ascending);
    long median = count / 2, high = count * 99 / 100;
    printf("%.2f %.2f\n", (double)late_ns[median] / 1000, (double)late_ns[high] / 1000);
    return 0;
}
