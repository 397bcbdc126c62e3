#include "rtlib/openpcs/linux/device.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { VALUE_SIZE = 64 };

const char *plc_device_path(const char *kind, uint32_t unit) {
    char key[VALUE_SIZE] = "";
    size_t length = strnlen(kind, sizeof key - 2);
    memcpy(key, kind, length);
    key[length] = (char)('0' + unit);
    return plc_setting(key);
}

void plc_device_report(const char *kind, uint32_t unit) {
    char text[PATH_MAX];
    snprintf(text, sizeof text, "warning: cannot use %s as %s%u: %s", plc_device_path(kind, unit), kind, unit,
             strerror(errno));
    plc_message(text);
}

int plc_attribute_open(const char *folder, const char *name, int flags) {
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path) return -1;
    return open(path, flags | O_CLOEXEC);
}

static bool read_value(int descriptor, char value[VALUE_SIZE]) {
    ssize_t length = pread(descriptor, value, VALUE_SIZE - 1, 0);
    if (length <= 0) return false;
    value[length] = '\0';
    value[strcspn(value, "\n")] = '\0';
    return true;
}

static bool write_value(int descriptor, const char *value) {
    char line[VALUE_SIZE];
    int length = snprintf(line, sizeof line, "%s\n", value);
    return write(descriptor, line, (size_t)length) == length; // sysfs ignores the offset.
}

bool plc_attribute_read_number(int descriptor, uint64_t *number) {
    char value[VALUE_SIZE], *end;
    if (!read_value(descriptor, value)) return false;
    *number = strtoull(value, &end, 10);
    return end > value && !*end;
}

bool plc_attribute_write_number(int descriptor, uint64_t number) {
    char value[sizeof "18446744073709551615"];
    snprintf(value, sizeof value, "%" PRIu64, number);
    return write_value(descriptor, value);
}

bool plc_attribute_ensure(const char *folder, const char *name, const char *value) {
    int descriptor = plc_attribute_open(folder, name, O_RDWR);
    if (descriptor < 0) descriptor = plc_attribute_open(folder, name, O_RDONLY);
    if (descriptor < 0) return false;
    char present[VALUE_SIZE];
    bool has_it = (read_value(descriptor, present) && strcmp(present, value) == 0) || write_value(descriptor, value);
    close(descriptor);
    return has_it;
}

static void block_signals(sigset_t *before) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, before);
}

bool plc_monitor_start(PlcMonitor *monitor, void *(*run)(void *), void *argument) {
    pthread_mutexattr_t locking;
    pthread_mutexattr_init(&locking);
    pthread_mutexattr_setprotocol(&locking, PTHREAD_PRIO_INHERIT);
    if (pthread_mutex_init(&monitor->mutex, &locking) != 0) pthread_mutex_init(&monitor->mutex, NULL);
    pthread_condattr_t waiting;
    pthread_condattr_init(&waiting);
    pthread_condattr_setclock(&waiting, CLOCK_MONOTONIC);
    pthread_cond_init(&monitor->changed, &waiting);

    sigset_t before;
    pthread_t thread;
    block_signals(&before);
    errno = pthread_create(&thread, NULL, run, argument);
    bool has_started = errno == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return has_started;
}

void plc_monitor_enter(PlcMonitor *monitor) {
    block_signals(&monitor->scan_signals);
    pthread_mutex_lock(&monitor->mutex);
}

void plc_monitor_leave(PlcMonitor *monitor, bool has_changed) {
    pthread_mutex_unlock(&monitor->mutex);
    if (has_changed) pthread_cond_broadcast(&monitor->changed);
    pthread_sigmask(SIG_SETMASK, &monitor->scan_signals, NULL);
}
