#include "rtlib/exchange.h"

#include "rtlib/host.h"

enum { INDEX = 3, IS_NEW = 4 };

bool plc_exchange_init(PlcExchange *exchange, size_t size) {
    *exchange = (PlcExchange){.size = (size + 7) / 8 * 8, .between = 1, .read = 2};
    exchange->buffers = plc_host_reserve(3 * exchange->size);
    return exchange->buffers != NULL;
}

uint8_t *plc_exchange_draft(PlcExchange *exchange) {
    return exchange->buffers + exchange->written * exchange->size;
}

void plc_exchange_publish(PlcExchange *exchange) {
    exchange->written = atomic_exchange(&exchange->between, exchange->written | IS_NEW) & INDEX;
}

uint8_t *plc_exchange_latest(PlcExchange *exchange) {
    if (atomic_load(&exchange->between) & IS_NEW) {
        exchange->read = atomic_exchange(&exchange->between, exchange->read) & INDEX;
        exchange->has_image = true;
    }
    return exchange->has_image ? exchange->buffers + exchange->read * exchange->size : NULL;
}
