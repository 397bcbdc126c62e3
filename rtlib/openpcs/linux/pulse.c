// Pulse generators on the kernel's PWM interface. The settings pulse0 to pulse3 each name an exported channel's folder
// in sysfs, such as /sys/class/pwm/pwmchip0/pwm0. A thread for each does the writing, which may sleep.
//
// The hardware makes a PWM by itself, but cannot count. So for a train the thread sets each edge, as a duty of all or
// nothing: when it wakes late a pulse is stretched, but none is lost or added.
#include "rtlib/openpcs/pulse.h"

#include "rtlib/literal/time.h"
#include "rtlib/openpcs/linux/device.h"

#include <errno.h>
#include <fcntl.h>
#include <time.h>

enum { CARRIER_NS = 20000, MIN_LEVEL_NS = 2 * CARRIER_NS, SETTLE_NS = 200000000 };

// Off where the period is 0.
typedef struct {
    int64_t period_ns, duty_ns;
} Waveform;

typedef struct {
    PlcMonitor monitor;
    PlcGenerator generator;
    uint32_t orders_seen;      // By the scan, when it acquired the generator.
    uint32_t orders_done;      // By the thread.
    bool is_named, is_running; // In the settings; and its thread.
    int period, duty, enable;  // Descriptors.
    Waveform output;
} Channel;

static Channel channels[PLC_PULSE_CHANNELS];

static int64_t monotonic_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * PLC_NS_PER_SECOND + now.tv_nsec;
}

// Returns false at the deadline.
static bool wait_until(Channel *channel, int64_t deadline_ns) {
    struct timespec deadline = {(time_t)(deadline_ns / PLC_NS_PER_SECOND), (long)(deadline_ns % PLC_NS_PER_SECOND)};
    return pthread_cond_timedwait(&channel->monitor.changed, &channel->monitor.mutex, &deadline) != ETIMEDOUT;
}

static bool switch_off(Channel *channel) {
    channel->output = (Waveform){0};
    // Some drivers hold the last level when disabled. A channel that has no period yet refuses the write.
    plc_attribute_write_number(channel->duty, 0);
    return plc_attribute_write_number(channel->enable, 0);
}

// The kernel refuses a duty beyond the period at every step, which decides the order.
static bool write_waveform(Channel *channel, Waveform wanted) {
    Waveform old = channel->output;
    if (!wanted.period_ns) return !old.period_ns || switch_off(channel);
    channel->output = wanted;
    bool shrinks = wanted.period_ns < old.duty_ns;
    return (!shrinks || plc_attribute_write_number(channel->duty, (uint64_t)wanted.duty_ns)) &&
           (wanted.period_ns == old.period_ns ||
            plc_attribute_write_number(channel->period, (uint64_t)wanted.period_ns)) &&
           (shrinks || plc_attribute_write_number(channel->duty, (uint64_t)wanted.duty_ns)) &&
           (old.period_ns || plc_attribute_write_number(channel->enable, 1));
}

static Waveform waveform_of(const PlcGenerator *generator) {
    int64_t period = generator->period_ns, high = generator->next_high_ns;
    switch (generator->activity) {
    case PLC_PULSE_PWM: return (Waveform){period, high < period ? high : period};
    case PLC_PULSE_TRAIN: return (Waveform){CARRIER_NS, plc_generator_level(generator) ? CARRIER_NS : 0};
    default: return (Waveform){0};
    }
}

static void put_out(Channel *channel) {
    PlcGenerator *generator = &channel->generator;
    uint32_t orders = generator->orders;
    Waveform wanted = waveform_of(generator);
    pthread_mutex_unlock(&channel->monitor.mutex);
    bool is_written = write_waveform(channel, wanted);
    if (!is_written) switch_off(channel);
    pthread_mutex_lock(&channel->monitor.mutex);
    if (!is_written) plc_generator_halt(generator, PLC_PULSE_ERROR_HARDWARE);
    channel->orders_done = orders;
}

// Holds the present level until its edge is due, unless new orders come. `due_ns` is when that level was due.
static int64_t hold_level(Channel *channel, int64_t due_ns) {
    PlcGenerator *generator = &channel->generator;
    int64_t edge_ns =
        generator->began_ns + (plc_generator_level(generator) ? generator->high_ns : generator->period_ns);
    int64_t length_ns = edge_ns - generator->now_ns, shortest_ns = length_ns - length_ns / 4;
    int64_t earliest_ns = monotonic_ns() + (shortest_ns > MIN_LEVEL_NS ? shortest_ns : MIN_LEVEL_NS);
    due_ns = due_ns + length_ns > earliest_ns ? due_ns + length_ns : earliest_ns;
    while (generator->orders == channel->orders_done && wait_until(channel, due_ns)) continue;
    if (generator->orders == channel->orders_done) plc_generator_advance(generator, edge_ns);
    return due_ns;
}

static void *run(void *argument) {
    Channel *channel = argument;
    PlcGenerator *generator = &channel->generator;
    int64_t due_ns = 0;
    pthread_mutex_lock(&channel->monitor.mutex);
    for (;;) {
        if (generator->orders != channel->orders_done) due_ns = monotonic_ns();
        put_out(channel);
        if (generator->orders != channel->orders_done) continue;
        if (generator->activity == PLC_PULSE_TRAIN) {
            due_ns = hold_level(channel, due_ns);
            continue;
        }
        pthread_cond_broadcast(&channel->monitor.changed);
        pthread_cond_wait(&channel->monitor.changed, &channel->monitor.mutex);
    }
    return NULL;
}

static void reset(uint32_t number) {
    Channel *channel = &channels[number];
    const char *folder = plc_device_path("pulse", number);
    if (!folder || channel->is_named) return;
    channel->is_named = true;
    channel->period = plc_attribute_open(folder, "period", O_WRONLY);
    channel->duty = plc_attribute_open(folder, "duty_cycle", O_WRONLY);
    channel->enable = plc_attribute_open(folder, "enable", O_WRONLY);
    if (channel->period >= 0 && channel->duty >= 0 && channel->enable >= 0) {
        switch_off(channel);
        channel->is_running = plc_monitor_start(&channel->monitor, run, channel);
    }
    if (!channel->is_running) plc_device_report("pulse", number);
}

static PlcGenerator *acquire(uint32_t number) {
    Channel *channel = &channels[number];
    if (!channel->is_named) return NULL;
    if (channel->is_running) plc_monitor_enter(&channel->monitor);
    channel->orders_seen = channel->generator.orders;
    return &channel->generator;
}

static void release(uint32_t number) {
    Channel *channel = &channels[number];
    if (channel->is_running)
        plc_monitor_leave(&channel->monitor, channel->generator.orders != channel->orders_seen);
    else
        plc_generator_halt(&channel->generator, PLC_PULSE_ERROR_HARDWARE);
}

static void settle(uint32_t number) {
    Channel *channel = &channels[number];
    if (!channel->is_running) return;
    int64_t deadline_ns = monotonic_ns() + SETTLE_NS;
    plc_monitor_enter(&channel->monitor);
    while (channel->generator.orders != channel->orders_done && wait_until(channel, deadline_ns)) continue;
    plc_monitor_leave(&channel->monitor, false);
}

const PlcPulseDevice *const plc_hardware_pulses = &(const PlcPulseDevice){acquire, release, reset, settle};
