#include "frontend/modbus.h"

#include <string.h>

// Each row shows the memory from the first address with that prefix on. Where rows would overlap, the earlier counts.
static const struct {
    const char *prefix;
    PlcTable table;
    uint32_t first, count;
} rows[] = {
    // IEC 61131-3, as in OpenPLC.
    {"%QX", PLC_TABLE_COILS, 0, 65536},
    {"%IX", PLC_TABLE_DISCRETE_INPUTS, 0, 65536},
    {"%IW", PLC_TABLE_INPUT_REGISTERS, 0, 65536},
    {"%QW", PLC_TABLE_HOLDING_REGISTERS, 0, 1024},
    {"%MW", PLC_TABLE_HOLDING_REGISTERS, 1024, 1024},
    {"%MD", PLC_TABLE_HOLDING_REGISTERS, 2048, 2048},
    {"%ML", PLC_TABLE_HOLDING_REGISTERS, 4096, 4096},
    // GE, as in its RTU protocol.
    {"%Q", PLC_TABLE_COILS, 0, 65536},
    {"%I", PLC_TABLE_DISCRETE_INPUTS, 0, 65536},
    {"%AI", PLC_TABLE_INPUT_REGISTERS, 0, 65536},
    {"%R", PLC_TABLE_HOLDING_REGISTERS, 0, 65536},
    // T200.
    {"A", PLC_TABLE_COILS, 0, 32768},
    {"M", PLC_TABLE_COILS, 32768, 32768},
    {"E", PLC_TABLE_DISCRETE_INPUTS, 0, 65536},
    {"EW", PLC_TABLE_INPUT_REGISTERS, 0, 65536},
    {"AW", PLC_TABLE_HOLDING_REGISTERS, 0, 8192},
    {"MW", PLC_TABLE_HOLDING_REGISTERS, 8192, 57344},
};

static const IrAddressForm *first_form(const IrModule *module, const char *prefix) {
    for (uint32_t i = 0; i < module->address_forms.count; i++)
        if (strcmp(module->address_forms.items[i].prefix, prefix) == 0) return &module->address_forms.items[i];
    return NULL;
}

void modbus_add_windows(IrModule *module) {
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const IrAddressForm *form = first_form(module, rows[i].prefix);
        bool is_taken = false;
        VEC_EACH (window, module->windows)
            is_taken = is_taken || (window.table == rows[i].table && window.first == rows[i].first);
        if (!form || is_taken) continue;
        IrWindow window = {form->area,    form->first_bit, rows[i].table,
                           rows[i].first, rows[i].count,   (uint32_t)(form->type->size + 1) / 2};
        VEC_PUSH(module->arena, module->windows, window);
    }
}
