// What the LAN blocks need of a network. Addresses are IPv4, with the first number in the top byte. No function waits.
#pragma once
#include "rtlib/service.h"

enum { PLC_LOOPBACK = 0x7F000001, PLC_HOST_NAME_SIZE = 255 };
enum { PLC_NETWORK_FAILED = -1, PLC_NETWORK_NOTHING = -2 };

typedef struct {
    uint32_t address;
    uint16_t port;
} PlcEndpoint;

typedef struct {
    // Binds a new UDP socket; an address or port of 0 means any. Returns its handle, or PLC_NETWORK_FAILED.
    int (*open)(PlcEndpoint local);
    void (*close)(int handle);
    bool (*send)(int handle, PlcEndpoint peer, const uint8_t *bytes, uint32_t size);
    // Takes one datagram, cut to `size`. Returns the number of bytes stored, or one of the two codes above.
    int32_t (*receive)(int handle, PlcEndpoint *peer, uint8_t *bytes, uint32_t size);
    void (*own_name)(char name[PLC_HOST_NAME_SIZE]);
    uint32_t (*own_address)(void);
} PlcNetwork;

// Each gives 0 or "" for what it does not know, or does not know yet.
typedef struct {
    uint32_t (*address_of)(const char *name);
    void (*name_of)(uint32_t address, char name[PLC_HOST_NAME_SIZE]);
} PlcResolver;

// Each port layer defines these; they are NULL where there is no network.
extern const PlcNetwork *const plc_network;
extern const PlcResolver *const plc_resolver;

// LAN_ASCII_TO_INET: 0 for what is not four numbers with dots.
uint32_t plc_openpcs_LAN_ASCII_TO_INET(const char *text);
