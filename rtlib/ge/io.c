// DOIO, COMMREQ and the VME functions, all through the runtime's drivers.
#include "rtlib/ge/system.h"

#include <string.h>

// The words of a command block.
enum { LENGTH, WAITS, STATUS_TABLE, STATUS_OFFSET, IDLE_TIMEOUT, LONGEST_TIME, HEADER_WORDS };

void plc_ge_read_inputs(bool is_analog, uint32_t first_bit, uint32_t bit_count) {
    plc_refresh_inputs(plc_area_named(is_analog ? "%AI" : "%I"), first_bit, bit_count);
}

void plc_ge_write_outputs(bool is_analog, uint32_t first_bit, uint32_t bit_count) {
    plc_flush_outputs(plc_area_named(is_analog ? "%AQ" : "%Q"), first_bit, bit_count);
}

void plc_ge_rescan_inputs(uint32_t first_bit, uint32_t bit_count) {
    memset(plc_ge_system.inputs->memory + first_bit, 0, bit_count);
    plc_refresh_inputs(plc_ge_system.inputs, first_bit, bit_count);
}

bool plc_ge_input_level(uint32_t index) {
    const PlcArea *inputs = plc_ge_system.inputs;
    uint8_t *bit = &inputs->memory[index], in_table = *bit;
    if (plc_ge_has_scanned_inputs) return in_table;
    plc_refresh_inputs(inputs, index, 1);
    bool level = *bit;
    *bit = in_table;
    return level;
}

uint32_t plc_ge_communicate(uint16_t *block, uint32_t room, uint32_t unit, uint32_t task) {
    if (room <= HEADER_WORDS) return PLC_GE_OK | PLC_GE_FAULT;
    uint32_t result = block[WAITS] & 1 && !block[IDLE_TIMEOUT] ? 0 : PLC_GE_OK;
    uint32_t words = HEADER_WORDS + block[LENGTH];
    PlcRequest request = {PLC_REQUEST_MESSAGE, unit, task, (uint8_t *)block, 2 * words};
    return block[LENGTH] && words <= room && plc_driver_request(&request) ? result : result | PLC_GE_FAULT;
}

bool plc_ge_access_bus(uint32_t access, uint32_t modifier, uint32_t address, uint8_t *data, uint32_t size) {
    static const PlcRequestKind kinds[] = {
        [PLC_GE_BUS_READ] = PLC_REQUEST_BUS_READ,
        [PLC_GE_BUS_WRITE] = PLC_REQUEST_BUS_WRITE,
        [PLC_GE_BUS_AND] = PLC_REQUEST_BUS_AND,
        [PLC_GE_BUS_OR] = PLC_REQUEST_BUS_OR,
        [PLC_GE_BUS_TEST_AND_SET] = PLC_REQUEST_BUS_TEST_AND_SET,
    };
    return plc_driver_request(&(PlcRequest){kinds[access], modifier, address, data, size});
}
