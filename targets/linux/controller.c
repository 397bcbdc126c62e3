// The controller in real time.
#include "rtlib/io.h"
#include "rtlib/session.h"
#include "rtlib/writer.h"
#include "targets/linux/linux.h"

#include <signal.h>
#include <unistd.h>

static volatile int stop_signals;

static void on_stop_signal(int signal) {
    (void)signal;
    stop_signals++;
    plc_linux_wake();
}

void plc_linux_crash_outside_scan(bool is_scan_thread, uintptr_t code) {
    (void)is_scan_thread;
    plc_log("controller: fault: crashed outside the program, at code address 0x%llx", (unsigned long long)code);
    _exit(PLC_EXIT_FAULT);
}

int plc_host_run_controller(const PlcOptions *options) {
    if (options->config || options->modbus || options->control || options->wants_stats) {
        plc_log("controller: error: drivers, --control and --stats are not supported yet");
        return PLC_EXIT_BAD_INPUT;
    }
    struct sigaction action = {.sa_handler = on_stop_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (!plc_session_begin(options)) return PLC_EXIT_BAD_INPUT;
    int status = plc_session_run(options, &stop_signals, NULL);
    return plc_session_end() ? status : PLC_EXIT_BAD_INPUT;
}

int plc_host_attach(const char *socket) {
    plc_log("%s: error: --attach is not supported yet", socket);
    return PLC_EXIT_BAD_INPUT;
}
