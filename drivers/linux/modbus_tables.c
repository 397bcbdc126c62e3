#include "drivers/linux/modbus_tables.h"

#include "rtlib/writer.h"

bool plc_modbus_take_table(PlcWord *key, PlcTable *table) {
    static const char *const names[] = {[PLC_TABLE_COILS] = "coils",
                                        [PLC_TABLE_DISCRETE_INPUTS] = "discrete-inputs",
                                        [PLC_TABLE_HOLDING_REGISTERS] = "holding-registers",
                                        [PLC_TABLE_INPUT_REGISTERS] = "input-registers"};
    PlcWord rest = *key, name = plc_word_take_first(&rest);
    for (*table = 0; *table < sizeof names / sizeof *names; ++*table) {
        if (!plc_word_is(name, names[*table])) continue;
        *key = rest;
        return true;
    }
    return false;
}

const char *plc_modbus_place(PlcTable table, PlcWord address, const PlcChannel *channel, uint32_t *first,
                             uint32_t *count) {
    uint64_t number, bits = (uint64_t)channel->count * channel->width;
    const char *reason = plc_word_to_number(address, 0, UINT16_MAX, &number);
    if (reason) return plc_reason("wrong Modbus address: %s", reason);
    if (!plc_table_has_bits(table) && bits % 16)
        return "a register takes 16 bits, and these do not fill their last one";
    uint64_t entries = plc_table_has_bits(table) ? bits : bits / 16;
    *first = (uint32_t)number;
    *count = (uint32_t)entries;
    return number + entries <= UINT16_MAX + 1 ? NULL : "this reaches beyond Modbus address 65535";
}
