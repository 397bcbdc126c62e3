// The controller in real time.
#include "drivers/linux/drivers.h"
#include "rtlib/config/config.h"
#include "rtlib/core.h"
#include "rtlib/session.h"
#include "rtlib/writer.h"
#include "targets/linux/linux.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

static const PlcDriver *const drivers[] = {
    &plc_modbus_tcp_server, &plc_modbus_rtu_server, &plc_modbus_tcp_client, &plc_modbus_rtu_client, &plc_gpio, NULL,
};

static volatile int stop_signals;

static void on_stop_signal(int signal) {
    (void)signal;
    stop_signals++;
    plc_linux_wake();
}

static void handle_signals(void) {
    struct sigaction action = {.sa_handler = on_stop_signal, .sa_flags = SA_RESTART}, hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

// ---- Crashes of a driver, or of the runtime itself

static atomic_bool has_lost_thread;

void plc_linux_crash_outside_scan(bool is_scan_thread, uintptr_t code) {
    static bool is_second;
    plc_log("controller: fault: crashed outside the program, at code address 0x%llx", (unsigned long long)code);
    if (!is_scan_thread) {
        has_lost_thread = true;
        plc_linux_wake();
        for (;;) pause();
    }
    if (!is_second) {
        is_second = true;
        plc_config_close_devices();
    }
    _exit(PLC_EXIT_FAULT);
}

static void watch_threads(void *state) {
    (void)state;
    if (has_lost_thread && !plc_core.is_faulted) plc_fail(PLC_FAULT_IO, "a driver's thread");
}

// ---- Running

// The other threads exist by now, and keep their ordinary scheduling.
static void claim_real_time(const PlcOptions *options) {
    enum { DEFAULT_PRIORITY = 49 }; // Just below the kernel's interrupt threads, which the I/O needs.
    struct sched_param parameters = {.sched_priority = options->priority ? (int)options->priority : DEFAULT_PRIORITY};
    prctl(PR_SET_TIMERSLACK, 1UL);
    bool is_scheduled = sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters) == 0;
    bool is_locked = mlockall(MCL_CURRENT) == 0;
    if (is_scheduled && is_locked) return;
    plc_log("controller: note: %s not permitted, so scans may be late",
            is_locked      ? "real-time scheduling is"
            : is_scheduled ? "locking memory is"
                           : "real-time scheduling and locking memory are");
}

int plc_host_run_controller(const PlcOptions *options) {
    static const PlcDriver thread_watch = {.serve = watch_threads};
    static PlcDevice watch = {.driver = &thread_watch};
    static PlcOptions all;
    all = *options;
    handle_signals();
    // Mistakes in the files come to light before any device is touched.
    if (!plc_config_read(&all, drivers) ||
        (all.modbus && !plc_config_add("--modbus", &plc_modbus_tcp_server, "listen", all.modbus)) ||
        (all.control && !plc_config_add("--control", &plc_linux_control, "socket", all.control)) ||
        !plc_session_begin(&all))
        return PLC_EXIT_BAD_INPUT;
    if (!plc_config_open_devices()) {
        plc_host_end_jobs();
        return PLC_EXIT_BAD_INPUT;
    }
    plc_device_add(&watch);
    plc_enable_outputs(true);
    plc_linux_seal_memory();
    claim_real_time(&all);
    plc_session_run(&stop_signals);
    plc_config_close_devices();
    return plc_session_status();
}
