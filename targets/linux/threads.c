// The threads beside the one that scans.
#include "drivers/linux/link.h"
#include "rtlib/literal/time.h"
#include "targets/linux/linux.h"

#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/eventfd.h>

const char *plc_linux_start_thread(pthread_t *thread, void *(*function)(void *), void *argument) {
    enum { STACK_SIZE = 256 << 10 }; // All of it gets locked.
    pthread_attr_t attributes;
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    int error = pthread_create(thread, &attributes, function, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return error ? strerror(error) : NULL;
}

bool plc_linux_join_thread(pthread_t thread) {
    struct timespec deadline = plc_linux_timespec(plc_port_now_ns() + 10 * PLC_NS_PER_SECOND);
    return pthread_clockjoin_np(thread, NULL, CLOCK_MONOTONIC, &deadline) == 0;
}

typedef struct Job {
    struct Job *next;
    void (*run)(void);
    int64_t period_ns;
    pthread_t thread;
} Job;

static Job *jobs;
static int end_event;

static void *repeat(void *argument) {
    const Job *job = argument;
    for (int64_t next_ns = 0; !plc_link_wait(end_event, POLLIN, next_ns); job->run())
        next_ns = plc_port_now_ns() + job->period_ns;
    return NULL;
}

bool plc_host_start_job(void (*run)(void), int64_t period_ns) {
    if (!jobs) end_event = eventfd(0, EFD_CLOEXEC);
    Job *job = plc_host_reserve(sizeof *job);
    if (!job || end_event < 0) return false;
    *job = (Job){.next = jobs, .run = run, .period_ns = period_ns};
    if (plc_linux_start_thread(&job->thread, repeat, job)) return false;
    jobs = job;
    return true;
}

void plc_host_end_jobs(void) {
    if (jobs) plc_link_notify(end_event);
    for (; jobs; jobs = jobs->next) pthread_join(jobs->thread, NULL);
}
