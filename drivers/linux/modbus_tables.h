// The tables of Modbus, as a configuration file names them.
#pragma once
#include "drivers/modbus/protocol.h"
#include "rtlib/console/words.h"

// Takes a table's name from the start of `key`. False if there is none.
bool plc_modbus_take_table(PlcWord *key, PlcTable *table);
// Reads the address at which `channel` is to begin, and counts the entries that it takes from there.
// Gives the reason for failing, or NULL.
const char *plc_modbus_place(PlcTable table, PlcWord address, const PlcChannel *channel, uint32_t *first,
                             uint32_t *count);

// The registers of one value.
static inline uint32_t plc_modbus_words(PlcTable table, const PlcChannel *channel) {
    return plc_table_has_bits(table) ? 1 : (channel->width + 15U) / 16;
}
