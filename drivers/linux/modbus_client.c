// The Modbus clients for remote I/O. Each round writes every unit's outputs and reads its inputs.
#include "drivers/linux/drivers.h"
#include "drivers/linux/modbus_bus.h"
#include "drivers/linux/modbus_tables.h"
#include "drivers/linux/poller.h"
#include "rtlib/host.h"
#include "rtlib/literal/time.h"
#include "rtlib/writer.h"

#include <stdio.h>
#include <string.h>

// Whole bytes of bits and whole values, within the protocol's limits.
enum { BITS_PER_REQUEST = 1968, REGISTERS_PER_REQUEST = 120 };

typedef struct Transfer {
    struct Transfer *next;
    PlcPolled polled;
    uint8_t *fresh; // Inputs gather here, and count only if the whole unit has answered.
    PlcTable table;
    uint32_t first, count;
} Transfer;

typedef enum { ON_LOSS_FAULT, ON_LOSS_ZERO, ON_LOSS_HOLD } OnLoss;

typedef struct Unit {
    struct Unit *next;
    Transfer *transfers;
    PlcPolled status;
    uint64_t number;
    OnLoss on_loss;
    bool is_numbered, is_low_word_first, is_lost;
    int64_t retry_ns;
    char name[160];
} Unit;

typedef struct {
    PlcPoller poller;
    PlcModbusBus bus;
    Unit first_unit, *last_unit;
    uint64_t retries;
    bool has_retries;
} Client;

// ---- Settings

static const char *add_transfer(Client *client, Unit *unit, PlcDirection direction, PlcWord key, const char *value) {
    Transfer *transfer = plc_host_reserve(sizeof *transfer), **link = &unit->transfers;
    if (!transfer) return plc_no_memory;
    if (!plc_modbus_take_table(&key, &transfer->table))
        return "expected coils, discrete-inputs, input-registers or holding-registers, and an address";
    if (direction == PLC_OUTPUT && transfer->table != PLC_TABLE_COILS && transfer->table != PLC_TABLE_HOLDING_REGISTERS)
        return "only coils and holding-registers can be written";
    const char *reason = plc_poller_add(&client->poller, &transfer->polled, direction, value);
    if (reason) return reason;
    transfer->fresh = plc_host_reserve(plc_channel_size(transfer->polled.channel));
    if (!transfer->fresh) return plc_no_memory;
    while (*link) link = &(*link)->next;
    *link = transfer;
    return plc_modbus_place(transfer->table, key, transfer->polled.channel, &transfer->first, &transfer->count);
}

// What comes before the first `unit` belongs to that one; each further `unit` begins another.
static const char *begin_unit(Client *client, Unit *unit, PlcWord number, bool is_serial) {
    if (unit->is_numbered) unit = client->last_unit = unit->next = plc_host_reserve(sizeof *unit);
    if (!unit) return plc_no_memory;
    unit->is_numbered = true;
    return plc_word_to_number(number, is_serial, is_serial ? 247 : 255, &unit->number);
}

// Gives false if the key is not one that both clients have.
static bool configure_common(Client *client, const char *key, const char *value, bool is_serial, const char **reason) {
    static const char *const reactions[] = {"fault", "zero", "hold", NULL}, *const orders[] = {"high-first",
                                                                                               "low-first", NULL};
    Unit *unit = client->last_unit ? client->last_unit : &client->first_unit;
    PlcWord word = plc_word(value), rest = plc_word(key), verb = plc_word_take_first(&rest);
    unsigned choice = 0;
    if (plc_word_is(verb, "read") || plc_word_is(verb, "write")) {
        *reason = add_transfer(client, unit, plc_word_is(verb, "read") ? PLC_INPUT : PLC_OUTPUT, rest, value);
    } else if (strcmp(key, "unit") == 0) {
        *reason = begin_unit(client, unit, word, is_serial);
    } else if (strcmp(key, "status") == 0) {
        *reason = plc_poller_add(&client->poller, &unit->status, PLC_INPUT, value);
        if (!*reason && (unit->status.channel->width != 1 || unit->status.channel->count != 1))
            *reason = "the status is one bit";
    } else if (strcmp(key, "on-loss") == 0) {
        *reason = plc_word_to_choice(word, reactions, &choice);
        unit->on_loss = choice;
    } else if (strcmp(key, "word-order") == 0) {
        *reason = plc_word_to_choice(word, orders, &choice);
        unit->is_low_word_first = choice;
    } else if (strcmp(key, "retries") == 0) {
        *reason = plc_word_to_number(word, 0, 100, &client->retries);
        client->has_retries = true;
    } else if (strcmp(key, "period") == 0 || strcmp(key, "timeout") == 0) {
        *reason = plc_word_to_period(word, key[0] == 'p' ? &client->poller.period_ns : &client->bus.timeout_ns);
    } else {
        return false;
    }
    return true;
}

static const char *configure_tcp(void *state, const char *key, const char *value) {
    Client *client = state;
    const char *reason;
    if (configure_common(client, key, value, false, &reason)) return reason;
    return strcmp(key, "address") == 0 ? plc_endpoint_parse(&client->bus.endpoint, value) : plc_unknown_key(key);
}

static const char *configure_rtu(void *state, const char *key, const char *value) {
    Client *client = state;
    const char *reason;
    return configure_common(client, key, value, true, &reason) ? reason
                                                               : plc_serial_configure(&client->bus.line, key, value);
}

static const char *check_units(const Client *client) {
    for (const Unit *unit = &client->first_unit; unit; unit = unit->next)
        if (!unit->transfers) return "each unit needs a line that reads or writes";
    return NULL;
}

static const char *check_tcp(void *state) {
    return ((Client *)state)->bus.endpoint.text ? check_units(state) : "this section needs 'address = ADDRESS:PORT'";
}

static const char *check_rtu(void *state) {
    return ((Client *)state)->bus.line.path ? check_units(state) : "this section needs 'device = PATH'";
}

// ---- Polling

// Copies entries between a frame and an image.
static void copy_entries(const Unit *unit, const Transfer *transfer, uint32_t done, uint32_t count, uint8_t *data) {
    bool is_writing = transfer->polled.channel->direction == PLC_OUTPUT;
    uint8_t *image = is_writing ? transfer->polled.image : transfer->fresh;
    if (plc_table_has_bits(transfer->table)) {
        memcpy(is_writing ? data : image + done / 8, is_writing ? image + done / 8 : data, (count + 7) / 8);
        return;
    }
    uint32_t swap = unit->is_low_word_first ? 0 : plc_modbus_words(transfer->table, transfer->polled.channel) - 1;
    for (size_t i = 0; i < count; i++) {
        uint8_t *word = image + 2 * ((done + i) ^ swap), *from = is_writing ? word : data + 2 * i;
        plc_modbus_put_word(is_writing ? data + 2 * i : word, from[0] | from[1] << 8);
    }
}

static const char *exception_text(uint8_t code) {
    static const char *const texts[] = {"it answers with an exception", "it answers 'illegal function'",
                                        "it answers 'illegal data address'", "it answers 'illegal data value'",
                                        "it answers 'server device failure'"};
    return texts[code < sizeof texts / sizeof *texts ? code : 0];
}

static const char *request(Client *client, const Unit *unit, const Transfer *transfer, uint32_t done, uint32_t count) {
    bool has_bits = plc_table_has_bits(transfer->table), is_writing = transfer->polled.channel->direction == PLC_OUTPUT;
    uint8_t pdu[PLC_MODBUS_MAX_PDU] = {(uint8_t)(PLC_MODBUS_READ_COILS + transfer->table)}, head[5];
    size_t size = sizeof head, data_size = plc_modbus_data_size(transfer->table, count);
    plc_modbus_put_word(pdu + 1, transfer->first + done);
    plc_modbus_put_word(pdu + 3, count);
    if (is_writing && transfer->count == 1) { // Some devices know only the functions for one entry.
        pdu[0] = has_bits ? PLC_MODBUS_WRITE_COIL : PLC_MODBUS_WRITE_REGISTER;
        copy_entries(unit, transfer, 0, 1, pdu + 3);
        if (has_bits) plc_modbus_put_word(pdu + 3, pdu[3] & 1 ? 0xFF00 : 0);
    } else if (is_writing) {
        pdu[0] = has_bits ? PLC_MODBUS_WRITE_COILS : PLC_MODBUS_WRITE_REGISTERS;
        pdu[size++] = (uint8_t)data_size;
        copy_entries(unit, transfer, done, count, pdu + size);
        size += data_size;
    }
    memcpy(head, pdu, sizeof head);
    const char *reason = plc_modbus_ask(&client->bus, (uint8_t)unit->number, pdu, &size);
    if (reason) return reason;
    if (pdu[0] == (head[0] | PLC_MODBUS_EXCEPTION)) return exception_text(pdu[1]);
    if (is_writing) return size == sizeof head && memcmp(pdu, head, size) == 0 ? NULL : plc_modbus_malformed;
    if (pdu[0] != head[0] || pdu[1] != data_size || size != 2 + data_size) return plc_modbus_malformed;
    copy_entries(unit, transfer, done, count, pdu + 2);
    return NULL;
}

static const char *run_transfers(Client *client, const Unit *unit, PlcDirection direction) {
    const char *failure = NULL;
    for (const Transfer *transfer = unit->transfers; transfer; transfer = transfer->next) {
        uint32_t step = plc_table_has_bits(transfer->table) ? BITS_PER_REQUEST : REGISTERS_PER_REQUEST;
        for (uint32_t done = 0; transfer->polled.channel->direction == direction && done < transfer->count;
             done += step) {
            const char *reason =
                request(client, unit, transfer, done, transfer->count - done < step ? transfer->count - done : step);
            if (reason == plc_timed_out || (reason && client->bus.file < 0)) return reason;
            if (reason) failure = reason; // The unit is there, so its other outputs still go out.
        }
    }
    return failure;
}

static void set_inputs(const Unit *unit) {
    for (const Transfer *transfer = unit->transfers; transfer; transfer = transfer->next) {
        size_t size = transfer->polled.channel->direction == PLC_INPUT ? plc_channel_size(transfer->polled.channel) : 0;
        if (!unit->is_lost) memcpy(transfer->polled.image, transfer->fresh, size);
        if (unit->is_lost && unit->on_loss == ON_LOSS_ZERO) memset(transfer->polled.image, 0, size);
    }
    if (unit->status.image) unit->status.image[0] = !unit->is_lost;
}

static void poll_unit(Client *client, Unit *unit) {
    static const int64_t retry_pause_ns = 250 * PLC_NS_PER_MS;
    bool is_last = client->poller.is_closing;
    if (unit->is_lost && plc_port_now_ns() < unit->retry_ns && !is_last) return;
    const char *reason;
    uint64_t retries = unit->is_lost ? 0 : client->retries;
    do reason = run_transfers(client, unit, PLC_OUTPUT);
    while ((reason || (!is_last && (reason = run_transfers(client, unit, PLC_INPUT)))) && retries--);
    if (reason && !unit->is_lost) plc_log("%s: warning: the device is lost: %s", unit->name, reason);
    if (!reason && unit->is_lost) plc_log("%s: note: the device is back", unit->name);
    unit->is_lost = reason != NULL;
    unit->retry_ns = plc_port_now_ns() + retry_pause_ns;
    set_inputs(unit);
}

static const char *poll_units(PlcPoller *poller) {
    Client *client = (Client *)poller;
    const char *failure = NULL;
    for (Unit *unit = &client->first_unit; unit; unit = unit->next) {
        poll_unit(client, unit);
        if (unit->is_lost && unit->on_loss == ON_LOSS_FAULT) failure = unit->name;
    }
    return failure;
}

static const char *open_client(void *state) {
    Client *client = state;
    PlcModbusBus *bus = &client->bus;
    bus->file = -1;
    if (!bus->timeout_ns) bus->timeout_ns = 500 * PLC_NS_PER_MS;
    if (!client->has_retries) client->retries = 1;
    if (!client->poller.period_ns) client->poller.period_ns = 20 * PLC_NS_PER_MS;
    client->poller.poll = poll_units;
    for (Unit *unit = &client->first_unit; unit; unit = unit->next) {
        if (!unit->is_numbered) unit->number = 1;
        snprintf(unit->name, sizeof unit->name, "%s unit %u", bus->line.path ? bus->line.path : bus->endpoint.text,
                 (unsigned)unit->number);
    }
    return plc_poller_start(&client->poller);
}

const PlcDriver plc_modbus_tcp_client = {.name = "modbus-tcp-client",
                                         .state_size = sizeof(Client),
                                         .configure = configure_tcp,
                                         .check = check_tcp,
                                         .open = open_client,
                                         PLC_POLLER_CALLBACKS};

const PlcDriver plc_modbus_rtu_client = {.name = "modbus-rtu-client",
                                         .state_size = sizeof(Client),
                                         .configure = configure_rtu,
                                         .check = check_rtu,
                                         .open = open_client,
                                         PLC_POLLER_CALLBACKS};
