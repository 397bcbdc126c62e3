// What the Linux devices share: their paths in the configuration file, sysfs attributes, and helper threads.
#pragma once
#include "rtlib/service.h"

#include <pthread.h>
#include <signal.h>

// The setting such as `serial2`, or NULL. `unit` is one digit.
const char *plc_device_path(const char *kind, uint32_t unit);
// Says on standard error why the device cannot be used, going by errno.
void plc_device_report(const char *kind, uint32_t unit);

// Returns a descriptor, or -1.
int plc_attribute_open(const char *folder, const char *name, int flags);
bool plc_attribute_read_number(int descriptor, uint64_t *number);
bool plc_attribute_write_number(int descriptor, uint64_t number);
// Writes the attribute unless it has that value already: drivers make those read-only that have only one.
bool plc_attribute_ensure(const char *folder, const char *name, const char *value);

// Guards what the scan shares with a helper thread, which never makes a system call while it holds this.
typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t changed; // On the monotonic clock.
    sigset_t scan_signals;
} PlcMonitor;

// The thread takes no signal.
bool plc_monitor_start(PlcMonitor *monitor, void *(*run)(void *), void *argument);
// For the scan. Signals wait meanwhile, so that the watchdog cannot abandon a scan that holds the lock.
void plc_monitor_enter(PlcMonitor *monitor);
void plc_monitor_leave(PlcMonitor *monitor, bool has_changed);
