// What the parts of the Linux port share with each other and with the drivers.
#pragma once
#include "rtlib/driver.h"
#include "rtlib/host.h"

#include <pthread.h>
#include <time.h>

struct timespec plc_linux_timespec(int64_t ns);
// Has the thread that scans serve its drivers soon. Any thread may call it, and a signal handler.
void plc_linux_wake(void);

// Runs `function` on the stack for program code, with crashes turned into faults.
void plc_linux_run_on_program_stack(void (*function)(void));
// Does not return to the code that crashed.
_Noreturn void plc_linux_crash_outside_scan(bool is_scan_thread, uintptr_t code);
// Starts a thread that takes no signals and is less urgent than the scan. Gives the reason for failing, or NULL.
const char *plc_linux_start_thread(pthread_t *thread, void *(*function)(void *), void *argument);
// False if the thread has not ended within ten seconds.
bool plc_linux_join_thread(pthread_t thread);
// From now on, plc_host_reserve only hands out a remainder that is already there.
void plc_linux_seal_memory(void);

// Serves --control.
extern const PlcDriver plc_linux_control;
