#include "rtlib/config/channel.h"

#include "rtlib/console/value.h"
#include "rtlib/host.h"
#include "rtlib/io.h"

static uint64_t bit_count(const PlcChannel *channel) {
    return (uint64_t)channel->count * channel->width;
}

// How many of the channel's bits lie before `bits`; at least its count if those lie elsewhere.
static uint64_t offset_in(const PlcChannel *channel, PlcBits bits) {
    uint64_t distance = plc_bits_position(bits) - plc_bits_position(channel->memory);
    return channel->memory.is_spread ? distance / 8 : distance;
}

static const char *find_scalar(PlcWord name, PlcPlace *place, uint32_t *count) {
    const char *reason = plc_place_find(name, place);
    if (reason) return reason;
    for (*count = 1; place->type->kind == PLC_KIND_ARRAY; *place = plc_place_element(*place, 0))
        *count *= plc_array_length(place->type);
    if (place->type->kind > PLC_KIND_FLOAT) return plc_reason("'%.*s' is no number or bit", PLC_WORD_ARGS(name));
    if (place->flags & (PLC_FIELD_CONSTANT | PLC_FIELD_INDIRECT))
        return plc_reason("'%.*s' is a constant or a reference", PLC_WORD_ARGS(name));
    return NULL;
}

const char *plc_channel_describe(PlcChannel *channel, PlcPlace *first, const char *text) {
    PlcWord name = plc_word(text), last_name;
    bool is_range = plc_word_split(&name, "..", &last_name);
    const char *reason = find_scalar(name, first, &channel->count);
    if (reason) return reason;
    channel->memory = first->bits;
    channel->width = (uint8_t)plc_type_bits(first->type);
    if (!is_range) return NULL;
    PlcPlace last;
    uint32_t first_bit, last_bit, last_count;
    if ((reason = find_scalar(last_name, &last, &last_count))) return reason;
    const PlcArea *area = plc_area_holding(first->bits, &first_bit);
    if (!area || plc_area_holding(last.bits, &last_bit) != area || plc_type_bits(last.type) != channel->width ||
        last_bit < first_bit || (last_bit - first_bit) % channel->width)
        return "a range needs two addresses of one table and width, the lower first";
    channel->count = (last_bit - first_bit) / channel->width + last_count;
    return NULL;
}

const char *plc_channel_open(PlcChannel **result, PlcDirection direction, const char *text) {
    PlcChannel *channel = *result = plc_host_reserve(sizeof *channel);
    PlcPlace first;
    const char *reason = channel ? plc_channel_describe(channel, &first, text) : plc_no_memory;
    if (reason) return reason;
    for (const PlcChannel *other = plc_io.channels; other && direction == PLC_INPUT; other = other->next)
        if (other->direction == PLC_INPUT && (offset_in(other, channel->memory) < bit_count(other) ||
                                              offset_in(channel, other->memory) < bit_count(channel)))
            return plc_reason("'%s' already has a source", text);
    channel->direction = (uint8_t)direction;
    channel->image = plc_host_reserve(plc_channel_size(channel));
    if (!channel->image) return plc_no_memory;
    plc_channel_add(channel);
    return NULL;
}

// Each has one value, in its image, for all that it covers.
static PlcChannel *safe_values;

static uint64_t safe_bits(PlcBits bits, uint32_t count) {
    uint64_t result = 0;
    for (const PlcChannel *safe = safe_values; safe; safe = safe->next) {
        for (uint32_t i = 0; i < count; i++) {
            uint64_t offset = offset_in(safe, plc_bits_at(bits, i));
            if (offset < bit_count(safe)) result |= (plc_channel_get(safe, 0) >> offset % safe->width & 1) << i;
        }
    }
    return result;
}

const char *plc_safe_value_add(const char *name, const char *literal) {
    PlcChannel *safe = plc_host_reserve(sizeof *safe + sizeof(uint64_t));
    if (!safe) return plc_no_memory;
    PlcPlace first;
    PlcValue value;
    const char *reason = plc_channel_describe(safe, &first, name);
    if (reason || (reason = plc_value_parse(plc_word(literal), first.type, &value))) return reason;
    if (plc_place_is_input(first)) return plc_reason("'%s' is an input", name);
    safe->image = (uint8_t *)(safe + 1);
    plc_channel_set(safe, 0, (uint64_t)value.number);
    safe->next = safe_values;
    safe_values = safe;
    plc_io.safe_bits = safe_bits;
    return NULL;
}

bool plc_safe_values_apply(void) {
    for (PlcChannel *channel = plc_io.channels; channel && safe_values; channel = channel->next) {
        if (channel->direction != PLC_OUTPUT) continue;
        uint8_t *image = plc_host_reserve(plc_channel_size(channel));
        if (!image) return false;
        for (uint32_t at = 0; at < bit_count(channel); at += channel->width)
            plc_bits_write(plc_packed_bits(image), at, channel->width,
                           safe_bits(plc_bits_at(channel->memory, at), channel->width));
        channel->safe = image;
    }
    return true;
}
