#include "rtlib/io.h"

#include "rtlib/core.h"

#include <string.h>

PlcIo plc_io;

#define EACH_DEVICE(device) for (PlcDevice * (device) = plc_io.devices; (device); (device) = (device)->next)
#define EACH_CHANNEL(channel) for (PlcChannel * (channel) = plc_io.channels; (channel); (channel) = (channel)->next)

void plc_device_add(PlcDevice *device) {
    PlcDevice **link = &plc_io.devices;
    while (*link) link = &(*link)->next;
    *link = device;
}

void plc_channel_add(PlcChannel *channel) {
    channel->next = plc_io.channels;
    plc_io.channels = channel;
    plc_io.image_size += plc_channel_size(channel);
}

static void gather(const PlcChannel *channel, uint8_t *image) {
    plc_bits_copy(plc_packed_bits(image), channel->memory, channel->count * channel->width);
}

static void scatter(const PlcChannel *channel, uint8_t *image) {
    plc_bits_copy(channel->memory, plc_packed_bits(image), channel->count * channel->width);
}

// Every device has its turn, even after one has failed. In the ERROR task a failure is no news.
static void exchange(PlcDirection direction) {
    const char *failure = NULL;
    EACH_DEVICE (device) {
        const char *(*callback)(void *) = direction == PLC_INPUT ? device->driver->read : device->driver->write;
        const char *reason = callback ? callback(device->state) : NULL;
        if (reason) failure = reason;
    }
    if (failure && !plc_core.is_faulted && plc_is_scanning()) plc_fault(failure, PLC_SITE(0, PLC_FAULT_IO));
}

void plc_io_read(void) {
    exchange(PLC_INPUT);
    EACH_CHANNEL (channel) {
        if (channel->direction == PLC_INPUT) scatter(channel, channel->image);
    }
}

void plc_io_write(void) {
    if (plc_io.is_safe) return;
    EACH_CHANNEL (channel) {
        if (channel->direction == PLC_OUTPUT) gather(channel, channel->image);
    }
    exchange(PLC_OUTPUT);
}

void plc_io_make_safe(void) {
    plc_io.is_safe = true;
    EACH_CHANNEL (channel) {
        for (uint32_t i = 0; channel->direction == PLC_OUTPUT && i < plc_channel_size(channel); i++)
            channel->image[i] = channel->safe ? channel->safe[i] : 0;
    }
    exchange(PLC_OUTPUT);
    EACH_DEVICE (device) {
        if (device->driver->make_safe) device->driver->make_safe(device->state);
    }
}

void plc_io_serve(void) {
    EACH_DEVICE (device) {
        if (device->driver->serve) device->driver->serve(device->state);
    }
}

void plc_io_enter_preemption(uint8_t *saved) {
    EACH_CHANNEL (channel) {
        gather(channel, saved);
        saved += plc_channel_size(channel);
    }
    plc_io_read();
}

void plc_io_leave_preemption(uint8_t *saved) {
    EACH_CHANNEL (channel) {
        if (channel->direction == PLC_INPUT) scatter(channel, saved);
        for (uint32_t i = 0; channel->direction == PLC_OUTPUT && !plc_io.is_safe && i < channel->count; i++) {
            uint64_t value = plc_bits_read(channel->memory, i * channel->width, channel->width);
            if (value != plc_bits_read(plc_packed_bits(saved), i * channel->width, channel->width))
                plc_channel_set(channel, i, value);
        }
        saved += plc_channel_size(channel);
    }
    if (!plc_io.is_safe) exchange(PLC_OUTPUT);
}

// ---- What a program asks for in the middle of a scan

static void copy_overlap(PlcDirection direction, const PlcArea *area, uint32_t first_bit, uint32_t bit_count) {
    EACH_CHANNEL (channel) {
        uint32_t start;
        if (channel->direction != direction || plc_area_holding(channel->memory, &start) != area) continue;
        uint32_t low = start > first_bit ? start : first_bit, high = start + channel->count * channel->width;
        if (high > first_bit + bit_count) high = first_bit + bit_count;
        if (low >= high) continue;
        PlcBits memory = plc_bits_at(channel->memory, low - start);
        PlcBits image = plc_bits_at(plc_packed_bits(channel->image), low - start);
        plc_bits_copy(direction == PLC_INPUT ? memory : image, direction == PLC_INPUT ? image : memory, high - low);
    }
}

void plc_refresh_inputs(const PlcArea *area, uint32_t first_bit, uint32_t bit_count) {
    plc_io.is_busy = true;
    exchange(PLC_INPUT);
    copy_overlap(PLC_INPUT, area, first_bit, bit_count);
    if (plc_core.refresh_overrides) plc_core.refresh_overrides(area, first_bit, bit_count);
    plc_io.is_busy = false;
}

void plc_flush_outputs(const PlcArea *area, uint32_t first_bit, uint32_t bit_count) {
    if (plc_io.is_safe) return;
    plc_io.is_busy = true;
    copy_overlap(PLC_OUTPUT, area, first_bit, bit_count);
    exchange(PLC_OUTPUT);
    plc_io.is_busy = false;
}

void plc_suspend_io(void) {
    plc_io.is_suspended = true;
}

void plc_enable_outputs(bool enabled) {
    plc_io.is_busy = true;
    if (!enabled) plc_io_make_safe();
    plc_io.is_safe = !enabled || plc_core.is_faulted;
    plc_io.is_busy = false;
}

bool plc_driver_request(PlcRequest *request) {
    bool is_taken = false;
    plc_io.is_busy = true;
    EACH_DEVICE (device) {
        if (!is_taken && device->driver->request) is_taken = device->driver->request(device->state, request);
    }
    plc_io.is_busy = false;
    return is_taken;
}
