// GPIO through the kernel's character device (version 2, Linux 5.10). It is polled, since a chip may hang on a slow
// bus.
#include "drivers/linux/drivers.h"
#include "drivers/linux/poller.h"
#include "rtlib/console/words.h"
#include "rtlib/literal/time.h"
#include "rtlib/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { EDGES = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING };

typedef struct {
    uint64_t flags;
    uint64_t interrupt; // If it has edges; otherwise it is bit `bit` of `polled`.
    PlcPolled *polled;
    uint32_t offset, bit;
} Line;

typedef struct {
    PlcPoller poller;
    const char *chip;
    Line lines[GPIO_V2_LINES_MAX];
    PlcPolled channels[GPIO_V2_LINES_MAX];
    uint32_t count;
    int file;
    _Atomic uint64_t raised; // A bit for each line.
} Gpio;

static const struct {
    const char *name;
    uint64_t flags;
} words[] = {
    {"active-low", GPIO_V2_LINE_FLAG_ACTIVE_LOW},    {"pull-up", GPIO_V2_LINE_FLAG_BIAS_PULL_UP},
    {"pull-down", GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN}, {"open-drain", GPIO_V2_LINE_FLAG_OPEN_DRAIN},
    {"rising", GPIO_V2_LINE_FLAG_EDGE_RISING},       {"falling", GPIO_V2_LINE_FLAG_EDGE_FALLING},
};

static const char *read_flags(PlcWord rest, Line *line, bool is_interrupt) {
    while (rest.length) {
        PlcWord word = plc_word_take_first(&rest);
        size_t i = 0;
        while (i < sizeof words / sizeof *words && !plc_word_is(word, words[i].name)) i++;
        if (i == sizeof words / sizeof *words || (words[i].flags & EDGES && !is_interrupt))
            return plc_reason("this line cannot be '%.*s'", PLC_WORD_ARGS(word));
        line->flags |= words[i].flags;
    }
    if (is_interrupt && !(line->flags & EDGES)) line->flags |= GPIO_V2_LINE_FLAG_EDGE_RISING;
    return NULL;
}

static const char *add_lines(Gpio *gpio, Line line, uint32_t count) {
    for (; line.bit < count; line.bit++, line.offset++) {
        for (uint32_t i = 0; i < gpio->count; i++)
            if (gpio->lines[i].offset == line.offset) return plc_reason("line %u is used twice", (unsigned)line.offset);
        if (gpio->count == GPIO_V2_LINES_MAX) return "a section has at most 64 lines";
        gpio->lines[gpio->count++] = line;
    }
    return NULL;
}

static const char *configure(void *state, const char *key, const char *value) {
    Gpio *gpio = state;
    if (strcmp(key, "period") == 0) return plc_word_to_period(plc_word(value), &gpio->poller.period_ns);
    if (strcmp(key, "chip") == 0) {
        gpio->chip = value;
        return NULL;
    }
    PlcWord rest = plc_word(key), kind = plc_word_take_first(&rest);
    bool is_output = plc_word_is(kind, "output"), is_interrupt = plc_word_is(kind, "interrupt");
    if (!is_output && !is_interrupt && !plc_word_is(kind, "input")) return plc_unknown_key(key);
    uint64_t offset;
    Line line = {.flags = is_output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT};
    const char *reason = plc_word_to_number(plc_word_take_first(&rest), 0, UINT16_MAX, &offset);
    if (reason || (reason = read_flags(rest, &line, is_interrupt))) return reason;
    line.offset = (uint32_t)offset;
    if (is_interrupt) {
        reason = plc_word_to_number(plc_word(value), 0, UINT32_MAX, &line.interrupt);
        return reason ? reason : add_lines(gpio, line, 1);
    }
    if (gpio->count == GPIO_V2_LINES_MAX) return add_lines(gpio, line, 1);
    line.polled = &gpio->channels[gpio->count];
    if (line.polled->channel) return "an earlier line of this section is wrong";
    reason = plc_poller_add(&gpio->poller, line.polled, is_output ? PLC_OUTPUT : PLC_INPUT, value);
    return reason ? reason : add_lines(gpio, line, line.polled->channel->count * line.polled->channel->width);
}

static const char *check(void *state) {
    const Gpio *gpio = state;
    return gpio->chip && gpio->count ? NULL : "this section needs 'chip = PATH' and at least one line";
}

static uint64_t lines_with(const Gpio *gpio, uint64_t mask, uint64_t flags) {
    uint64_t lines = 0;
    for (uint32_t i = 0; i < gpio->count; i++) lines |= (uint64_t)((gpio->lines[i].flags & mask) == flags) << i;
    return lines;
}

static struct gpio_v2_line_values output_values(const Gpio *gpio) {
    struct gpio_v2_line_values values = {.mask = lines_with(gpio, GPIO_V2_LINE_FLAG_OUTPUT, GPIO_V2_LINE_FLAG_OUTPUT)};
    for (const Line *line = gpio->lines; line != gpio->lines + gpio->count; line++)
        if (line->flags & GPIO_V2_LINE_FLAG_OUTPUT)
            values.bits |= plc_bits_read(plc_packed_bits(line->polled->image), line->bit, 1) << (line - gpio->lines);
    return values;
}

static const char *poll_lines(PlcPoller *poller) {
    Gpio *gpio = (Gpio *)poller;
    struct gpio_v2_line_values outputs = output_values(gpio);
    struct gpio_v2_line_values inputs = {.mask = lines_with(gpio, GPIO_V2_LINE_FLAG_OUTPUT | EDGES, 0)};
    if (outputs.mask && ioctl(gpio->file, GPIO_V2_LINE_SET_VALUES_IOCTL, &outputs) != 0) return gpio->chip;
    if (inputs.mask && ioctl(gpio->file, GPIO_V2_LINE_GET_VALUES_IOCTL, &inputs) != 0) return gpio->chip;
    for (uint32_t i = 0; i < gpio->count; i++)
        if (inputs.mask >> i & 1)
            plc_bits_write(plc_packed_bits(gpio->lines[i].polled->image), gpio->lines[i].bit, 1, inputs.bits >> i);
    struct gpio_v2_line_event events[16];
    ssize_t size = read(gpio->file, events, sizeof events);
    for (ssize_t event = 0; event < size / (ssize_t)sizeof *events; event++)
        for (uint32_t i = 0; i < gpio->count; i++)
            if (gpio->lines[i].offset == events[event].offset) gpio->raised |= UINT64_C(1) << i;
    return NULL;
}

// The outputs have their safe values from the moment at which they become outputs.
static const char *describe_lines(Gpio *gpio, struct gpio_v2_line_request *request) {
    for (PlcPolled *polled = gpio->poller.channels; polled; polled = polled->next)
        memcpy(polled->image, polled->channel->image, plc_channel_size(polled->channel));
    struct gpio_v2_line_values outputs = output_values(gpio);
    struct gpio_v2_line_config *config = &request->config;
    config->attrs[config->num_attrs++] = (struct gpio_v2_line_config_attribute){
        {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = outputs.bits}, outputs.mask};
    for (uint32_t i = 0; i < gpio->count; i++) {
        request->offsets[request->num_lines++] = gpio->lines[i].offset;
        uint64_t alike = lines_with(gpio, UINT64_MAX, gpio->lines[i].flags);
        if ((uint32_t)__builtin_ctzll(alike) != i) continue;
        if (config->num_attrs == GPIO_V2_LINE_NUM_ATTRS_MAX) return "a section has at most nine kinds of line";
        config->attrs[config->num_attrs++] = (struct gpio_v2_line_config_attribute){
            {.id = GPIO_V2_LINE_ATTR_ID_FLAGS, .flags = gpio->lines[i].flags}, alike};
    }
    return NULL;
}

static const char *open_chip(void *state) {
    Gpio *gpio = state;
    struct gpio_v2_line_request request = {.consumer = "plcc"};
    const char *reason = describe_lines(gpio, &request);
    if (reason) return reason;
    int chip = open(gpio->chip, O_RDWR | O_CLOEXEC);
    if (chip < 0) return plc_reason("cannot open %s: %s", gpio->chip, strerror(errno));
    if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) != 0)
        reason = plc_reason("cannot get the lines of %s: %s", gpio->chip, strerror(errno));
    close(chip);
    if (reason) return reason;
    gpio->file = request.fd;
    fcntl(gpio->file, F_SETFL, O_NONBLOCK);
    gpio->poller.poll = poll_lines;
    gpio->poller.is_eager = true;
    if (!gpio->poller.period_ns) gpio->poller.period_ns = PLC_NS_PER_MS;
    return plc_poller_start(&gpio->poller);
}

static const char *read_lines(void *state) {
    Gpio *gpio = state;
    for (uint64_t raised = atomic_exchange(&gpio->raised, 0); raised; raised &= raised - 1)
        plc_raise_interrupt((uint32_t)gpio->lines[__builtin_ctzll(raised)].interrupt);
    return plc_poller_read(state);
}

const PlcDriver plc_gpio = {.name = "gpio",
                            .state_size = sizeof(Gpio),
                            .configure = configure,
                            .check = check,
                            .open = open_chip,
                            .read = read_lines,
                            .write = plc_poller_write,
                            .make_safe = plc_poller_make_safe,
                            .close = plc_poller_close};
