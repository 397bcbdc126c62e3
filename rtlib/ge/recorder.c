// The 90-30's sequential event recorder, SER (GFK-0467 chapter 12).
#include "rtlib/ge/system.h"

#include <string.h>

// The words of the control block.
enum {
    STATUS,
    EXTRA,
    MODE,
    TIME_FORMAT,
    CHANNELS = 8,
    SAMPLES,
    SAMPLES_AFTER,
    SLOT,
    DATA_SELECTOR,
    DATA_OFFSET,
    DESCRIPTIONS
};
// The words of the data block.
enum { LATEST, TRIGGER, TRIGGER_TIME, BUFFER = 6 };
enum { RESET, INACTIVE, ACTIVE, TRIGGERED, COMPLETE, OVERRUN, BAD_PARAMETER, BAD_STATUS };
enum { FULL_BUFFER = 1, MAX_SAMPLES = 1024, MODULE_SELECTOR = 0x00, NULL_SELECTOR = 0xFF };

typedef struct {
    uint8_t selector;
    const char *table;
} Segment;

static const Segment data_segments[] = {{0x08, "%R"}, {0x0A, "%AI"}, {0x0C, "%AQ"}, {0}};
static const Segment channel_segments[] = {{0x46, "%I"},  {0x48, "%Q"},  {0x4A, "%T"}, {0x4C, "%M"}, {0x4E, "%SA"},
                                           {0x50, "%SB"}, {0x52, "%SC"}, {0x54, "%S"}, {0x56, "%G"}, {0}};

static const PlcArea *area_selected(const Segment *segments, uint32_t selector) {
    for (; segments->table; segments++)
        if (segments->selector == selector) return plc_area_named(segments->table);
    return NULL;
}

static uint16_t *fail(uint16_t *block, uint16_t status, uint32_t extra) {
    block[STATUS] = status;
    block[EXTRA] = (uint16_t)extra;
    return NULL;
}

static size_t buffer_words(const uint16_t *block) {
    return ((size_t)block[SAMPLES] * (block[CHANNELS] / 8) + 1) / 2;
}

// Checks the control block and reads the channels. Returns the data block, or NULL after an error.
static uint16_t *take_sample(uint16_t *block, uint32_t *sample) {
    if (block[MODE] > FULL_BUFFER) return fail(block, BAD_PARAMETER, MODE);
    if (block[TIME_FORMAT] > 1) return fail(block, BAD_PARAMETER, TIME_FORMAT);
    if (!block[CHANNELS] || block[CHANNELS] > 32 || block[CHANNELS] % 8) return fail(block, BAD_PARAMETER, CHANNELS);
    if (!block[SAMPLES] || block[SAMPLES] > MAX_SAMPLES) return fail(block, BAD_PARAMETER, SAMPLES);
    if (block[MODE] != FULL_BUFFER && block[SAMPLES_AFTER] > block[SAMPLES])
        return fail(block, BAD_PARAMETER, SAMPLES_AFTER);
    const PlcArea *data = area_selected(data_segments, block[DATA_SELECTOR]);
    if (!data) return fail(block, BAD_PARAMETER, DATA_SELECTOR);
    if (block[DATA_OFFSET] + BUFFER + buffer_words(block) > data->bits / 16) return fail(block, OVERRUN, 0);

    *sample = 0;
    for (uint32_t channel = 0, word = DESCRIPTIONS; channel < block[CHANNELS]; word += 2) {
        uint32_t selector = block[word] >> 8, length = block[word] & 0xFFU;
        const PlcArea *area = area_selected(channel_segments, selector);
        if (!length || channel + length > block[CHANNELS] ||
            (!area && selector != MODULE_SELECTOR && selector != NULL_SELECTOR))
            return fail(block, BAD_PARAMETER, word);
        if (area && block[word + 1] + length > area->bits) return fail(block, BAD_PARAMETER, word + 1);
        if (area) *sample |= (uint32_t)plc_area_read(area, block[word + 1], length) << channel;
        channel += length;
    }
    return (uint16_t *)data->memory + block[DATA_OFFSET];
}

static void trigger(uint16_t *block, uint16_t *data) {
    block[STATUS] = TRIGGERED;
    data[TRIGGER] = data[LATEST];
    int64_t calendar_us = plc_clock[PLC_CLOCK_CALENDAR_US];
    const uint32_t posix[] = {(uint32_t)(calendar_us / 1000000), (uint32_t)(calendar_us % 1000000) * 1000};
    memcpy(data + TRIGGER_TIME, posix, sizeof posix);
    if (block[TIME_FORMAT]) return;
    PlcDateTime now = plc_ge_calendar();
    data[TRIGGER_TIME] = plc_ge_bcd_pair(now.date.year % 100, now.date.month);
    data[TRIGGER_TIME + 1] = plc_ge_bcd_pair(now.date.day, now.hour);
    data[TRIGGER_TIME + 2] = plc_ge_bcd_pair(now.minute, now.second);
    data[TRIGGER_TIME + 3] = 0;
}

static void record(uint16_t *block, uint16_t *data, uint32_t sample, bool triggers) {
    uint32_t count = block[SAMPLES], size = block[CHANNELS] / 8,
             index = block[STATUS] == INACTIVE ? 0 : data[LATEST] + 1U;
    if (block[STATUS] == INACTIVE) block[STATUS] = ACTIVE;
    if (index >= count) {
        index = 0;
        block[EXTRA] = true;
    }
    data[LATEST] = (uint16_t)index;
    memcpy((uint8_t *)(data + BUFFER) + (size_t)index * size, &sample, size);

    bool fills_buffer = block[MODE] == FULL_BUFFER;
    uint32_t after = fills_buffer ? 0 : block[SAMPLES_AFTER];
    if (block[STATUS] == TRIGGERED) {
        if (index == (data[TRIGGER] + after) % count) block[STATUS] = COMPLETE;
    } else if (fills_buffer ? index == count - 1 : triggers) {
        trigger(block, data);
        if (!after) block[STATUS] = COMPLETE;
    }
}

bool plc_ge_record(uint16_t *block, bool is_enabled, bool resets, bool triggers) {
    uint32_t sample;
    if (resets) {
        block[STATUS] = RESET;
        block[EXTRA] = 0;
        uint16_t *data = take_sample(block, &sample);
        if (!data) return false;
        memset(data, 0, (BUFFER + buffer_words(block)) * sizeof *data);
        data[LATEST] = UINT16_MAX;
        return false;
    }
    if (block[STATUS] > BAD_STATUS) fail(block, BAD_STATUS, block[STATUS]);
    if (block[STATUS] == RESET) block[STATUS] = INACTIVE;
    uint16_t *data = is_enabled && block[STATUS] < COMPLETE ? take_sample(block, &sample) : NULL;
    if (data) record(block, data, sample, triggers);
    return block[STATUS] == COMPLETE;
}
