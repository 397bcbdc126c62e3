#include "drivers/linux/poller.h"

#include "drivers/linux/link.h"
#include "rtlib/literal/time.h"
#include "targets/linux/linux.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>

// What is exchanged is the reason for a failure, then the images of one direction, end to end.
enum { FAILURE_SIZE = sizeof(const char *) };

typedef enum { TO_EXCHANGE = 1, OF_CHANNEL = 2 } Copy;

static size_t copy_images(PlcPoller *poller, PlcDirection direction, uint8_t *exchanged, Copy how) {
    size_t at = FAILURE_SIZE;
    for (PlcPolled *polled = poller->channels; polled; polled = polled->next) {
        if (polled->channel->direction != direction) continue;
        uint8_t *image = how & OF_CHANNEL ? polled->channel->image : polled->image;
        size_t size = plc_channel_size(polled->channel);
        if (exchanged)
            memcpy(how & TO_EXCHANGE ? exchanged + at : image, how & TO_EXCHANGE ? image : exchanged + at, size);
        at += size;
    }
    return at;
}

const char *plc_poller_add(PlcPoller *poller, PlcPolled *polled, PlcDirection direction, const char *text) {
    const char *reason = plc_channel_open(&polled->channel, direction, text);
    if (reason) return reason;
    polled->image = plc_host_reserve(plc_channel_size(polled->channel) + 1);
    if (!polled->image) return plc_no_memory;
    polled->next = poller->channels;
    poller->channels = polled;
    return NULL;
}

static void poll_once(PlcPoller *poller) {
    copy_images(poller, PLC_OUTPUT, plc_exchange_latest(&poller->exchanges[PLC_OUTPUT]), 0);
    const char *failure = poller->poll(poller);
    uint8_t *inputs = plc_exchange_draft(&poller->exchanges[PLC_INPUT]);
    memcpy(inputs, &failure, FAILURE_SIZE);
    copy_images(poller, PLC_INPUT, inputs, TO_EXCHANGE);
    plc_exchange_publish(&poller->exchanges[PLC_INPUT]);
}

static void *run(void *argument) {
    PlcPoller *poller = argument;
    int64_t began_ns = plc_port_now_ns();
    poll_once(poller);
    sem_post(&poller->first_round);
    // The last round begins after the safe values are there.
    for (bool is_last = false; !is_last; poll_once(poller)) {
        if (plc_link_wait(poller->event, POLLIN, began_ns + poller->period_ns)) plc_link_acknowledge(poller->event);
        began_ns = plc_port_now_ns();
        is_last = poller->is_closing;
    }
    return NULL;
}

const char *plc_poller_start(PlcPoller *poller) {
    for (PlcDirection direction = PLC_INPUT; direction <= PLC_OUTPUT; direction++)
        if (!plc_exchange_init(&poller->exchanges[direction], copy_images(poller, direction, NULL, 0)))
            return plc_no_memory;
    poller->last_outputs = plc_host_reserve(poller->exchanges[PLC_OUTPUT].size);
    if (!poller->last_outputs) return plc_no_memory;
    poller->event = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (poller->event < 0) return strerror(errno);
    plc_poller_write(poller);
    sem_init(&poller->first_round, 0, 0);
    const char *reason = plc_linux_start_thread(&poller->thread, run, poller);
    while (!reason && sem_wait(&poller->first_round) != 0) continue;
    return reason;
}

const char *plc_poller_read(void *poller) {
    uint8_t *inputs = plc_exchange_latest(&((PlcPoller *)poller)->exchanges[PLC_INPUT]);
    const char *failure;
    memcpy(&failure, inputs, FAILURE_SIZE);
    copy_images(poller, PLC_INPUT, inputs, OF_CHANNEL);
    return failure;
}

const char *plc_poller_write(void *state) {
    PlcPoller *poller = state;
    uint8_t *outputs = plc_exchange_draft(&poller->exchanges[PLC_OUTPUT]);
    size_t size = copy_images(poller, PLC_OUTPUT, outputs, OF_CHANNEL | TO_EXCHANGE);
    bool is_urgent = poller->is_eager && memcmp(outputs, poller->last_outputs, size) != 0;
    if (is_urgent) memcpy(poller->last_outputs, outputs, size);
    plc_exchange_publish(&poller->exchanges[PLC_OUTPUT]);
    if (is_urgent) plc_link_notify(poller->event);
    return NULL;
}

void plc_poller_make_safe(void *poller) {
    plc_link_notify(((PlcPoller *)poller)->event);
}

void plc_poller_close(void *state) {
    PlcPoller *poller = state;
    poller->is_closing = true;
    plc_link_notify(poller->event);
    if (!plc_linux_join_thread(poller->thread)) plc_message("controller: warning: a device may lack its safe outputs");
}
