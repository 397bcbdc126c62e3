#include "drivers/linux/link.h"

#include "rtlib/driver.h"
#include "rtlib/literal/time.h"
#include "rtlib/writer.h"
#include "targets/linux/linux.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

// Closes the file, and gives the reason for the failure before that.
static const char *abandon(int *file) {
    const char *reason = strerror(errno);
    if (*file >= 0) close(*file);
    *file = -1;
    return reason;
}

// ---- TCP

const char *plc_endpoint_parse(PlcEndpoint *endpoint, const char *text) {
    const char *colon = strrchr(text, ':');
    char host[INET6_ADDRSTRLEN + 2] = {0};
    size_t length = colon ? (size_t)(colon - text) : 0;
    if (!length || length >= sizeof host)
        return plc_reason("expected ADDRESS:PORT, such as 127.0.0.1:502, not '%s'", text);
    memcpy(host, text, length);
    uint64_t port;
    const char *reason = plc_word_to_number(plc_word(colon + 1), 1, UINT16_MAX, &port);
    if (reason) return plc_reason("wrong port: %s", reason);
    *endpoint = (PlcEndpoint){
        .v4 = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port)}, .size = sizeof endpoint->v4, .text = text};
    if (inet_pton(AF_INET, strcmp(host, "localhost") ? host : "127.0.0.1", &endpoint->v4.sin_addr) == 1) return NULL;
    endpoint->v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons((uint16_t)port)};
    endpoint->size = sizeof endpoint->v6;
    bool has_brackets = host[0] == '[' && host[length - 1] == ']';
    host[length - 1] = '\0';
    if (has_brackets && inet_pton(AF_INET6, host + 1, &endpoint->v6.sin6_addr) == 1) return NULL;
    return plc_reason("'%.*s' is not a numeric IP address", (int)length, text);
}

// Accepted sockets inherit the options.
static int open_socket(const PlcEndpoint *endpoint) {
    int file = socket(endpoint->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), on = 1;
    if (file < 0) return file;
    setsockopt(file, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(file, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    return file;
}

const char *plc_endpoint_listen(const PlcEndpoint *endpoint, int *file) {
    *file = open_socket(endpoint);
    if (*file >= 0 && bind(*file, &endpoint->any, endpoint->size) == 0 && listen(*file, SOMAXCONN) == 0) return NULL;
    return plc_reason("cannot listen on %s: %s", endpoint->text, abandon(file));
}

const char *plc_endpoint_connect(const PlcEndpoint *endpoint, int64_t deadline_ns, int *file) {
    *file = open_socket(endpoint);
    if (*file < 0 || (connect(*file, &endpoint->any, endpoint->size) != 0 && errno != EINPROGRESS))
        return abandon(file);
    int error = ETIMEDOUT;
    if (plc_link_wait(*file, POLLOUT, deadline_ns))
        getsockopt(*file, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    errno = error;
    return error ? abandon(file) : NULL;
}

// ---- Serial lines

static uint64_t baud_of(const PlcSerialLine *line) {
    return line->baud ? line->baud : 19200;
}

static speed_t speed_of(const PlcSerialLine *line) {
#define SPEED(baud) \
    { baud, B##baud }
    static const uint32_t speeds[][2] = {SPEED(300),    SPEED(600),    SPEED(1200),  SPEED(2400),  SPEED(4800),
                                         SPEED(9600),   SPEED(19200),  SPEED(38400), SPEED(57600), SPEED(115200),
                                         SPEED(230400), SPEED(460800), SPEED(921600)};
#undef SPEED
    for (size_t i = 0; i < sizeof speeds / sizeof *speeds; i++)
        if (speeds[i][0] == baud_of(line)) return speeds[i][1];
    return B0;
}

const char *plc_serial_configure(PlcSerialLine *line, const char *key, const char *value) {
    PlcWord word = plc_word(value);
    if (strcmp(key, "stop-bits") == 0) return plc_word_to_number(word, 1, 2, &line->stop_bits);
    if (strcmp(key, "device") == 0) {
        line->path = value;
        return NULL;
    }
    if (strcmp(key, "baud") == 0) {
        const char *reason = plc_word_to_number(word, 1, UINT32_MAX, &line->baud);
        return reason || speed_of(line) != B0 ? reason : plc_reason("%s is not a standard baud rate", value);
    }
    if (strcmp(key, "parity") != 0) return plc_unknown_key(key);
    line->parity = (char)(value[0] | 0x20);
    return plc_word_is(word, "even") || plc_word_is(word, "odd") || plc_word_is(word, "none")
               ? NULL
               : "expected even, odd or none";
}

const char *plc_serial_open(const PlcSerialLine *line, int *file) {
    struct termios settings;
    *file = open(line->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (*file < 0 || tcgetattr(*file, &settings) != 0) return abandon(file);
    if (flock(*file, LOCK_EX | LOCK_NB) != 0) {
        errno = EBUSY;
        return abandon(file);
    }
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)IXOFF;
    settings.c_cflag = CS8 | CREAD | CLOCAL | (line->stop_bits == 2 ? CSTOPB : 0);
    cfsetspeed(&settings, speed_of(line));
    if (tcsetattr(*file, TCSAFLUSH, &settings) != 0) return abandon(file);
    // In a step of its own, which may fail: a pseudo-terminal has no parity.
    settings.c_cflag |= line->parity == 'n' ? 0 : line->parity == 'o' ? PARENB | PARODD : PARENB;
    return tcsetattr(*file, TCSANOW, &settings) == 0 || errno == EINVAL ? NULL : abandon(file);
}

int64_t plc_serial_time_ns(const PlcSerialLine *line, size_t count) {
    enum { BITS_PER_CHARACTER = 11 };
    return (int64_t)(count * BITS_PER_CHARACTER * PLC_NS_PER_SECOND / baud_of(line));
}

int64_t plc_serial_pause_ns(const PlcSerialLine *line) {
    return baud_of(line) > 19200 ? 1750 * PLC_NS_PER_US : plc_serial_time_ns(line, 7) / 2;
}

// ---- Reading and writing

const char plc_timed_out[] = "no answer in time";

bool plc_link_wait(int file, short events, int64_t deadline_ns) {
    for (;;) {
        int64_t left_ns = deadline_ns - plc_port_now_ns();
        struct timespec timeout = plc_linux_timespec(left_ns > 0 ? left_ns : 0);
        int ready = ppoll(&(struct pollfd){file, events, 0}, 1, &timeout, NULL);
        if (ready >= 0 || errno != EINTR) return ready != 0;
    }
}

const char *plc_link_send(int file, const uint8_t *bytes, size_t size, int64_t deadline_ns) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(file, bytes + done, size - done);
        if (count < 0 && errno != EAGAIN && errno != EINTR) return strerror(errno);
        if (count > 0) done += (size_t)count;
        if (done < size && !plc_link_wait(file, POLLOUT, deadline_ns)) return plc_timed_out;
    }
    return NULL;
}

const char *plc_link_receive(int file, uint8_t *bytes, size_t capacity, size_t *size, int64_t deadline_ns) {
    while (plc_link_wait(file, POLLIN, deadline_ns)) {
        ssize_t count = read(file, bytes, capacity);
        if (count > 0) *size += (size_t)count;
        if (count >= 0) return count ? NULL : "the other side has hung up";
        if (errno != EAGAIN && errno != EINTR) return strerror(errno);
    }
    return plc_timed_out;
}

void plc_link_notify(int event) {
    eventfd_write(event, 1);
}

void plc_link_acknowledge(int event) {
    eventfd_read(event, &(eventfd_t){0});
}
