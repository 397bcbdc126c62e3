// Linked into a controller, this stands in for the kernel's GPIO interface. Line N + 10 is wired to output line N,
// and line 30 has a rising edge when line 2 has.
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

static struct gpio_v2_line_request lines;
static uint64_t levels; // By offset.
static int events[2];

static void set_levels(uint64_t bits, uint64_t mask) {
    uint64_t before = levels;
    for (uint32_t i = 0; i < lines.num_lines; i++) {
        uint64_t line = UINT64_C(1) << lines.offsets[i];
        if (mask >> i & 1) levels = bits >> i & 1 ? levels | line : levels & ~line;
    }
    if (levels != before) dprintf(2, "levels %x\n", (unsigned)levels);
    struct gpio_v2_line_event event = {.offset = 30};
    if (levels & ~before & 1 << 2 && write(events[1], &event, sizeof event) < 0) _exit(1);
}

static int request_lines(struct gpio_v2_line_request *request) {
    if (pipe(events) != 0) return -1;
    request->fd = events[0];
    lines = *request;
    for (uint32_t i = 0; i < lines.config.num_attrs; i++) {
        const struct gpio_v2_line_config_attribute *each = &lines.config.attrs[i];
        if (each->attr.id == GPIO_V2_LINE_ATTR_ID_FLAGS)
            dprintf(2, "flags %llx for %llx\n", each->attr.flags, each->mask);
        else
            set_levels(each->attr.values, each->mask);
    }
    return 0;
}

int ioctl(int file, unsigned long request, ...) {
    (void)file;
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request == GPIO_V2_GET_LINE_IOCTL) return request_lines(argument);
    struct gpio_v2_line_values *values = argument;
    if (request == GPIO_V2_LINE_SET_VALUES_IOCTL) set_levels(values->bits, values->mask);
    for (uint32_t i = 0; request == GPIO_V2_LINE_GET_VALUES_IOCTL && i < lines.num_lines; i++)
        if (values->mask >> i & 1) values->bits |= (levels >> (lines.offsets[i] - 10) & 1) << i;
    return 0;
}
