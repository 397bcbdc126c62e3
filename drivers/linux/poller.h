// For a device that is too slow to be asked in a scan: a thread of its own polls it, and exchanges whole images of the
// channels with the thread that scans. A driver whose state begins with a PlcPoller can use the last four functions as
// its callbacks.
#pragma once
#include "rtlib/driver.h"
#include "rtlib/exchange.h"

#include <pthread.h>
#include <semaphore.h>

// A channel, and the poller's own image of it.
typedef struct PlcPolled {
    struct PlcPolled *next;
    PlcChannel *channel;
    uint8_t *image; // Only for `poll`. It may be read and written as whole 16-bit words.
} PlcPolled;

typedef struct PlcPoller {
    // Sends the images of the outputs, and fills those of the inputs. A text that it gives is an IO fault, and lasts.
    const char *(*poll)(struct PlcPoller *poller);
    int64_t period_ns;
    bool is_eager; // Changed outputs are sent at once, not in the next round.

    PlcPolled *channels;
    PlcExchange exchanges[2]; // By PlcDirection.
    pthread_t thread;
    sem_t first_round;
    int event;
    atomic_bool is_closing;
    uint8_t *last_outputs;
} PlcPoller;

// These two give the reason for failing, or NULL. The start waits for the first round, so the first scan has inputs.
const char *plc_poller_add(PlcPoller *poller, PlcPolled *polled, PlcDirection direction, const char *text);
const char *plc_poller_start(PlcPoller *poller);

const char *plc_poller_read(void *poller);
const char *plc_poller_write(void *state);
void plc_poller_make_safe(void *poller);
void plc_poller_close(void *state);

#define PLC_POLLER_CALLBACKS \
    .read = plc_poller_read, .write = plc_poller_write, .make_safe = plc_poller_make_safe, .close = plc_poller_close
