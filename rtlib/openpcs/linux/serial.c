// Serial ports on termios. The settings serial0 to serial3 name their devices.
#include "rtlib/openpcs/serial.h"

#include "rtlib/openpcs/linux/device.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

typedef struct {
    bool is_open;
    int descriptor;
} Terminal;

static Terminal terminals[PLC_SERIAL_PORTS];

static speed_t speed_for(uint32_t baud) {
    static const struct {
        uint32_t baud;
        speed_t speed;
    } speeds[] = {{300, B300},       {600, B600},       {1200, B1200},    {2400, B2400},   {4800, B4800},
                  {9600, B9600},     {19200, B19200},   {38400, B38400},  {57600, B57600}, {115200, B115200},
                  {230400, B230400}, {460800, B460800}, {921600, B921600}};
    for (size_t i = 0; i < sizeof speeds / sizeof *speeds; i++)
        if (speeds[i].baud == baud) return speeds[i].speed;
    return B0;
}

static bool exists(uint32_t port) {
    return plc_device_path("serial", port);
}

static bool takes_baud(uint32_t baud) {
    return speed_for(baud) != B0;
}

// Closing waits for unsent bytes, so they are dropped first.
static bool fail(Terminal *terminal) {
    tcflush(terminal->descriptor, TCOFLUSH);
    close(terminal->descriptor);
    terminal->is_open = false;
    return false;
}

// Raw at once: otherwise the kernel would echo what arrives before SIO_INIT.
static bool open_raw(uint32_t port) {
    Terminal *terminal = &terminals[port];
    if (terminal->is_open) return true;
    terminal->descriptor = open(plc_device_path("serial", port), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (terminal->descriptor < 0) return false;
    struct termios modes;
    if (tcgetattr(terminal->descriptor, &modes) != 0) return fail(terminal);
    cfmakeraw(&modes);
    modes.c_cflag |= CLOCAL | CREAD;
    if (tcsetattr(terminal->descriptor, TCSANOW, &modes) != 0) return fail(terminal);
    return terminal->is_open = true;
}

static void discard(uint32_t port, bool received, bool unsent) {
    if (received) tcflush(terminals[port].descriptor, TCIFLUSH);
    if (unsent) tcflush(terminals[port].descriptor, TCOFLUSH);
}

// Opening can be slow, so it is done before the first scan where the device is there.
static void reset(uint32_t port) {
    if (terminals[port].is_open)
        discard(port, true, false);
    else if (!open_raw(port))
        plc_device_report("serial", port);
}

static bool set_up(uint32_t port, PlcSerialSettings settings) {
    struct termios modes;
    if (!open_raw(port)) return false;
    if (tcgetattr(terminals[port].descriptor, &modes) != 0) return fail(&terminals[port]);
    modes.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | PARODD | CMSPAR | CSTOPB | CRTSCTS);
    modes.c_iflag &= ~(tcflag_t)(IXON | IXOFF | IXANY | INPCK | IGNPAR);
    modes.c_cflag |= settings.data_bits == 7 ? CS7 : CS8;
    if (settings.parity != PLC_PARITY_NONE) {
        modes.c_cflag |= settings.parity == PLC_PARITY_ODD ? PARENB | PARODD : PARENB;
        modes.c_iflag |= INPCK | IGNPAR;
    }
    if (settings.stop_bits == 2) modes.c_cflag |= CSTOPB;
    if (settings.flow_control == PLC_FLOW_RTS_CTS) modes.c_cflag |= CRTSCTS;
    if (settings.flow_control == PLC_FLOW_XON_XOFF) modes.c_iflag |= IXON | IXOFF;
    cfsetspeed(&modes, speed_for(settings.baud));
    return tcsetattr(terminals[port].descriptor, TCSANOW, &modes) == 0;
}

static bool would_wait(ssize_t result) {
    return result < 0 && (errno == EAGAIN || errno == EINTR);
}

static bool receive(uint32_t port, PlcByteQueue *queue) {
    uint32_t room = plc_queue_compact(queue);
    if (!room) return true;
    ssize_t count = read(terminals[port].descriptor, queue->bytes + queue->count, room);
    if (count <= 0) return would_wait(count) || fail(&terminals[port]);
    queue->count += (uint32_t)count;
    return true;
}

static bool send(uint32_t port, PlcByteQueue *queue) {
    ssize_t count = write(terminals[port].descriptor, queue->bytes + queue->first, queue->count);
    if (count < 0) return would_wait(count) || fail(&terminals[port]);
    plc_queue_drop(queue, (uint32_t)count);
    return true;
}

static bool set_line(uint32_t port, PlcSerialLine line, bool level) {
    int bit = line == PLC_LINE_RTS ? TIOCM_RTS : TIOCM_DTR;
    return ioctl(terminals[port].descriptor, level ? TIOCMBIS : TIOCMBIC, &bit) == 0;
}

static int8_t level_of(int lines, int bit) {
    return (int8_t)(lines < 0 ? -1 : (lines & bit) != 0);
}

static PlcSerialStatus status(uint32_t port) {
    int lines = -1, unsent = 0;
    if (terminals[port].is_open) {
        ioctl(terminals[port].descriptor, TIOCMGET, &lines);
        ioctl(terminals[port].descriptor, TIOCOUTQ, &unsent);
    }
    return (PlcSerialStatus){level_of(lines, TIOCM_CTS), level_of(lines, TIOCM_DSR), level_of(lines, TIOCM_CAR),
                             level_of(lines, TIOCM_RNG), (uint32_t)unsent};
}

const PlcSerialDevice *const plc_hardware_serial =
    &(const PlcSerialDevice){reset, exists, takes_baud, set_up, receive, send, set_line, discard, status};
