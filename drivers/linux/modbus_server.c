// The Modbus servers, on TCP and on a serial line.
#include "drivers/linux/drivers.h"
#include "drivers/linux/link.h"
#include "drivers/linux/modbus_tables.h"
#include "drivers/linux/server.h"
#include "rtlib/config/channel.h"
#include "rtlib/literal/time.h"
#include "rtlib/writer.h"
#include "targets/linux/linux.h"

#include <semaphore.h>
#include <string.h>
#include <unistd.h>

// ---- What both share

enum { MAX_WINDOWS = 1024 };

typedef struct {
    PlcModbusMap map;
    PlcWindow windows[MAX_WINDOWS];
} Map;

static const char *add_window(Map *own, PlcTable table, PlcWord address, const char *value) {
    PlcChannel channel = {0};
    PlcPlace first;
    PlcWindow window = {.table = (uint8_t)table};
    const char *reason = plc_channel_describe(&channel, &first, value);
    if (reason || (reason = plc_modbus_place(table, address, &channel, &window.first, &window.count))) return reason;
    for (const PlcWindow *other = own->windows; other != own->windows + own->map.window_count; other++)
        if (other->table == table && window.first < other->first + other->count &&
            other->first < window.first + window.count)
            return "this overlaps an earlier line";
    if (own->map.window_count == MAX_WINDOWS) return "a server has at most 1024 such lines";
    uint32_t first_bit;
    const PlcArea *area = plc_area_holding(channel.memory, &first_bit);
    window.memory = channel.memory.memory;
    window.bit = channel.memory.first;
    window.is_spread = channel.memory.is_spread;
    window.is_output = (area && area->flags & PLC_AREA_OUTPUT) || first.flags & PLC_FIELD_OUTPUT;
    window.words = (uint8_t)plc_modbus_words(table, &channel);
    own->windows[own->map.window_count++] = window;
    return NULL;
}

// Gives false if the key is not one of the map's.
static bool configure_map(Map *own, const char *key, const char *value, const char **reason) {
    PlcWord rest = plc_word(key);
    PlcTable table;
    if (strcmp(key, "read-only") == 0)
        *reason = plc_word_to_flag(plc_word(value), &own->map.is_read_only);
    else if (plc_modbus_take_table(&rest, &table))
        *reason = add_window(own, table, rest, value);
    else
        return false;
    return true;
}

static void complete_map(Map *own) {
    own->map.windows = own->map.window_count ? own->windows : plc_program.windows;
    if (!own->map.window_count) own->map.window_count = plc_program.window_count;
}

// ---- TCP

typedef struct {
    Map map;
    PlcEndpoint endpoint;
    uint64_t max_clients;
    PlcServer server;
} Tcp;

static const char *configure_tcp(void *state, const char *key, const char *value) {
    Tcp *tcp = state;
    const char *reason;
    if (strcmp(key, "listen") == 0) return plc_endpoint_parse(&tcp->endpoint, value);
    if (strcmp(key, "max-clients") == 0) return plc_word_to_number(plc_word(value), 1, 512, &tcp->max_clients);
    if (strcmp(key, "idle-timeout") == 0) return plc_word_to_period(plc_word(value), &tcp->server.idle_ns);
    return configure_map(&tcp->map, key, value, &reason) ? reason : plc_unknown_key(key);
}

static const char *check_tcp(void *state) {
    return ((Tcp *)state)->endpoint.text ? NULL : "this section needs 'listen = ADDRESS:PORT'";
}

// After a wrong header, nothing tells where the next frame begins.
static size_t measure_frame(PlcBytes received) {
    if (received.size < 6) return 0;
    size_t length = plc_modbus_word(received.bytes + 4);
    return plc_modbus_word(received.bytes + 2) != 0 || length < 2 || length > 1 + PLC_MODBUS_MAX_PDU ? SIZE_MAX
                                                                                                     : 6 + length;
}

static size_t answer_frame(void *map, PlcBytes request, uint8_t *response) {
    memcpy(response, request.bytes, request.size);
    size_t size = plc_modbus_serve(map, response + PLC_MODBUS_TCP_HEADER, request.size - PLC_MODBUS_TCP_HEADER);
    plc_modbus_put_word(response + 4, (uint32_t)size + 1);
    return PLC_MODBUS_TCP_HEADER + size;
}

static const char *open_tcp(void *state) {
    Tcp *tcp = state;
    complete_map(&tcp->map);
    tcp->server = (PlcServer){.max_clients = tcp->max_clients ? (uint32_t)tcp->max_clients : 16,
                              .idle_ns = tcp->server.idle_ns ? tcp->server.idle_ns : 60 * PLC_NS_PER_SECOND,
                              .request_capacity = PLC_MODBUS_MAX_TCP_FRAME,
                              .response_capacity = PLC_MODBUS_MAX_TCP_FRAME,
                              .measure = measure_frame,
                              .answer = answer_frame,
                              .context = &tcp->map.map};
    const char *reason = plc_endpoint_listen(&tcp->endpoint, &tcp->server.listener);
    return reason ? reason : plc_server_start(&tcp->server);
}

static void serve_tcp(void *state) {
    plc_server_serve(&((Tcp *)state)->server);
}

const PlcDriver plc_modbus_tcp_server = {.name = "modbus-tcp-server",
                                         .state_size = sizeof(Tcp),
                                         .configure = configure_tcp,
                                         .check = check_tcp,
                                         .open = open_tcp,
                                         .serve = serve_tcp};

// ---- RTU

typedef struct {
    Map map;
    PlcSerialLine line;
    uint64_t unit;
    int file;
    // While a request waits, the thread that scans owns these two.
    uint8_t bytes[2 * PLC_MODBUS_MAX_RTU_FRAME];
    size_t size;
    atomic_bool has_request;
    sem_t answered;
} Rtu;

static const char *configure_rtu(void *state, const char *key, const char *value) {
    Rtu *rtu = state;
    const char *reason;
    if (strcmp(key, "unit") == 0)
        return rtu->unit ? "'unit' is set twice" : plc_word_to_number(plc_word(value), 1, 247, &rtu->unit);
    return configure_map(&rtu->map, key, value, &reason) ? reason : plc_serial_configure(&rtu->line, key, value);
}

static const char *check_rtu(void *state) {
    return ((Rtu *)state)->line.path ? NULL : "this section needs 'device = PATH'";
}

static const char *receive_frame(Rtu *rtu) {
    static const int64_t forget_ns = 250 * PLC_NS_PER_MS;
    rtu->size = 0;
    for (bool has_paused = true;;) {
        if (rtu->size == sizeof rtu->bytes) {
            rtu->size = PLC_MODBUS_MAX_RTU_FRAME;
            memmove(rtu->bytes, rtu->bytes + sizeof rtu->bytes - rtu->size, rtu->size);
        }
        int64_t deadline_ns = plc_port_now_ns() + (has_paused ? forget_ns : plc_serial_pause_ns(&rtu->line));
        const char *reason =
            plc_link_receive(rtu->file, rtu->bytes + rtu->size, sizeof rtu->bytes - rtu->size, &rtu->size, deadline_ns);
        if (reason && reason != plc_timed_out) return reason;
        if (reason && has_paused) rtu->size = 0;
        has_paused = reason != NULL;
        size_t size = has_paused ? plc_rtu_find_frame(rtu->bytes, rtu->size, (uint32_t)rtu->unit) : 0;
        if (!size) continue;
        rtu->size = size;
        return NULL;
    }
}

static const char *serve_one(Rtu *rtu) {
    const char *reason = receive_frame(rtu);
    if (reason) return reason;
    rtu->has_request = true;
    plc_linux_wake();
    while (sem_wait(&rtu->answered) != 0) continue;
    reason = plc_link_send(rtu->file, rtu->bytes, rtu->size, plc_port_now_ns() + PLC_NS_PER_SECOND);
    return reason == plc_timed_out ? NULL : reason;
}

static void *run_rtu(void *state) {
    for (Rtu *rtu = state;;) {
        const char *reason = serve_one(rtu);
        if (!reason) continue;
        plc_log("%s: warning: the serial line is lost: %s", rtu->line.path, reason);
        close(rtu->file);
        do usleep(200000);
        while (plc_serial_open(&rtu->line, &rtu->file));
        plc_log("%s: note: the serial line is back", rtu->line.path);
    }
    return NULL;
}

static const char *open_rtu(void *state) {
    Rtu *rtu = state;
    complete_map(&rtu->map);
    if (!rtu->unit) rtu->unit = 1;
    sem_init(&rtu->answered, 0, 0);
    const char *reason = plc_serial_open(&rtu->line, &rtu->file);
    if (reason) return plc_reason("cannot open %s: %s", rtu->line.path, reason);
    return plc_linux_start_thread(&(pthread_t){0}, run_rtu, rtu);
}

static void serve_rtu(void *state) {
    Rtu *rtu = state;
    if (!atomic_exchange(&rtu->has_request, false)) return;
    rtu->size = plc_rtu_serve(&rtu->map.map, (uint32_t)rtu->unit, rtu->bytes, rtu->size);
    sem_post(&rtu->answered);
}

const PlcDriver plc_modbus_rtu_server = {.name = "modbus-rtu-server",
                                         .state_size = sizeof(Rtu),
                                         .configure = configure_rtu,
                                         .check = check_rtu,
                                         .open = open_rtu,
                                         .serve = serve_rtu};
