// Serves requests from a listening socket. A thread of its own does all the I/O, and hands each whole request to the
// thread that scans, which answers between two scans. Neither waits for the other.
#pragma once
#include "rtlib/host.h"

#include <stdatomic.h>

typedef struct PlcClient PlcClient;

typedef struct {
    // Set these before starting.
    int listener;
    uint32_t max_clients;
    int64_t idle_ns; // A client that completes no request for so long is dropped; 0 for never.
    size_t request_capacity, response_capacity;
    bool (*admits)(int socket); // May be NULL.
    // The size of the first request in what has arrived; 0 if that cannot be told yet, SIZE_MAX if it is malformed.
    size_t (*measure)(PlcBytes received);
    // In the thread that scans. Gives the response's size.
    size_t (*answer)(void *context, PlcBytes request, uint8_t *response);
    void *context;

    PlcClient *clients;
    struct pollfd *polled;
    int event;
    atomic_bool has_requests;
} PlcServer;

// Gives the reason for failing, or NULL.
const char *plc_server_start(PlcServer *server);
// For the thread that scans: answers what is waiting.
void plc_server_serve(PlcServer *server);
