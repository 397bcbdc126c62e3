// TCP addresses and serial lines, and I/O on them that keeps to a deadline.
// A function that gives a text has failed, for that reason; NULL is success.
#pragma once
#include "rtlib/console/words.h"

#include <netinet/in.h>

typedef struct {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    };
    socklen_t size;
    const char *text; // NULL until it is set.
} PlcEndpoint;

// ADDRESS:PORT, with a numeric address or `localhost`; IPv6 in brackets.
const char *plc_endpoint_parse(PlcEndpoint *endpoint, const char *text);
const char *plc_endpoint_listen(const PlcEndpoint *endpoint, int *file);
const char *plc_endpoint_connect(const PlcEndpoint *endpoint, int64_t deadline_ns, int *file);

// Zeroed, it has the specification's defaults: 19200 baud, even parity and one stop bit.
typedef struct {
    const char *path;
    uint64_t baud, stop_bits;
    char parity;
} PlcSerialLine;

// Takes `device`, `baud`, `parity` and `stop-bits`; any other key is unknown.
const char *plc_serial_configure(PlcSerialLine *line, const char *key, const char *value);
const char *plc_serial_open(const PlcSerialLine *line, int *file);
// How long that many characters take.
int64_t plc_serial_time_ns(const PlcSerialLine *line, size_t count);
// The pause that ends an RTU frame.
int64_t plc_serial_pause_ns(const PlcSerialLine *line);

extern const char plc_timed_out[];

// Waits until the file is ready for the poll events, or has failed. False if the deadline comes first.
bool plc_link_wait(int file, short events, int64_t deadline_ns);
const char *plc_link_send(int file, const uint8_t *bytes, size_t size, int64_t deadline_ns);
// Reads at least one byte and at most `capacity`, and adds their number to `*size`.
const char *plc_link_receive(int file, uint8_t *bytes, size_t capacity, size_t *size, int64_t deadline_ns);
// Wakes a thread that polls an eventfd, and resets that.
void plc_link_notify(int event);
void plc_link_acknowledge(int event);
