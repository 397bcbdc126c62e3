// Hands whole images from one thread to another, and neither ever waits. Of three buffers, each side owns one, and the
// third lies between them.
#pragma once
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *buffers;
    size_t size;
    atomic_uint between;
    unsigned written, read;
    bool has_image;
} PlcExchange;

// False if there is no memory.
bool plc_exchange_init(PlcExchange *exchange, size_t size);
// The buffer to fill, wholly, before publishing it.
uint8_t *plc_exchange_draft(PlcExchange *exchange);
void plc_exchange_publish(PlcExchange *exchange);
// The newest image, which stays until the next call; NULL before the first.
uint8_t *plc_exchange_latest(PlcExchange *exchange);
