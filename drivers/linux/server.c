#include "drivers/linux/server.h"

#include "drivers/linux/link.h"
#include "rtlib/literal/time.h"
#include "targets/linux/linux.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

// While a client is WAITING, the thread that scans owns its buffers.
typedef enum { FREE, RECEIVING, WAITING, SENDING } Phase;

struct PlcClient {
    _Atomic Phase phase;
    int socket;
    int64_t active_ns;
    uint8_t *request, *response;
    size_t received, request_size, sent, response_size;
};

void plc_server_serve(PlcServer *server) {
    if (!atomic_exchange(&server->has_requests, false)) return;
    for (PlcClient *client = server->clients; client != server->clients + server->max_clients; client++) {
        if (client->phase != WAITING) continue;
        client->response_size =
            server->answer(server->context, (PlcBytes){client->request, client->request_size}, client->response);
        client->phase = SENDING;
    }
    plc_link_notify(server->event);
}

static void drop(PlcClient *client) {
    close(client->socket);
    client->phase = FREE;
}

static void pass_on_request(PlcServer *server, PlcClient *client) {
    size_t size = server->measure((PlcBytes){client->request, client->received});
    if (size > server->request_capacity || (!size && client->received == server->request_capacity)) {
        drop(client);
    } else if (size && size <= client->received) {
        client->request_size = size;
        client->sent = 0;
        client->active_ns = 0; // The time that the controller takes is not the client's idleness.
        client->phase = WAITING;
        server->has_requests = true;
        plc_linux_wake();
    }
}

static void receive(PlcServer *server, PlcClient *client) {
    ssize_t count =
        read(client->socket, client->request + client->received, server->request_capacity - client->received);
    if (count > 0) {
        client->received += (size_t)count;
        pass_on_request(server, client);
    } else if (count == 0 || errno != EAGAIN) {
        drop(client);
    }
}

static void respond(PlcServer *server, PlcClient *client) {
    if (!client->active_ns) client->active_ns = plc_port_now_ns();
    ssize_t count = write(client->socket, client->response + client->sent, client->response_size - client->sent);
    if (count < 0 && errno != EAGAIN) drop(client);
    if (count < 0 || (client->sent += (size_t)count) < client->response_size) return;
    client->received -= client->request_size;
    memmove(client->request, client->request + client->request_size, client->received);
    client->phase = RECEIVING;
    pass_on_request(server, client); // The next may have come along with this one.
}

static void admit(PlcServer *server) {
    int socket = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) {
        if (errno != EAGAIN) usleep(10000); // Out of descriptors: the listener stays ready.
        return;
    }
    PlcClient *client = server->clients, *end = client + server->max_clients;
    while (client != end && client->phase != FREE) client++;
    if (client == end || (server->admits && !server->admits(socket))) {
        close(socket);
        return;
    }
    client->socket = socket;
    client->received = 0;
    client->active_ns = plc_port_now_ns();
    client->phase = RECEIVING;
}

static void wait_for_work(PlcServer *server) {
    struct pollfd *own = server->polled + server->max_clients;
    own[0] = (struct pollfd){server->listener, POLLIN, 0};
    own[1] = (struct pollfd){server->event, POLLIN, 0};
    for (uint32_t i = 0; i < server->max_clients; i++) {
        Phase phase = server->clients[i].phase;
        int socket = phase == RECEIVING || phase == SENDING ? server->clients[i].socket : -1;
        server->polled[i] = (struct pollfd){socket, phase == SENDING ? POLLOUT : POLLIN, 0};
    }
    struct timespec timeout = plc_linux_timespec(server->idle_ns / 4);
    ppoll(server->polled, server->max_clients + 2, server->idle_ns ? &timeout : NULL, NULL);
    if (own[1].revents) plc_link_acknowledge(server->event);
}

static void *run(void *argument) {
    for (PlcServer *server = argument;;) {
        wait_for_work(server);
        int64_t now_ns = plc_port_now_ns();
        for (uint32_t i = 0; i < server->max_clients; i++) {
            PlcClient *client = &server->clients[i];
            Phase phase = client->phase;
            bool is_timed = (phase == RECEIVING || phase == SENDING) && server->idle_ns && client->active_ns;
            if (is_timed && now_ns - client->active_ns > server->idle_ns)
                drop(client);
            else if (phase == SENDING)
                respond(server, client);
            else if (phase == RECEIVING && server->polled[i].revents)
                receive(server, client);
        }
        if (server->polled[server->max_clients].revents) admit(server);
    }
    return NULL;
}

const char *plc_server_start(PlcServer *server) {
    size_t buffer_size = server->request_capacity + server->response_capacity;
    uint8_t *buffers = plc_host_reserve(server->max_clients * buffer_size);
    server->clients = plc_host_reserve(server->max_clients * sizeof *server->clients);
    server->polled = plc_host_reserve((server->max_clients + 2) * sizeof *server->polled);
    if (!buffers || !server->clients || !server->polled) return plc_no_memory;
    for (uint32_t i = 0; i < server->max_clients; i++) {
        server->clients[i].request = buffers + i * buffer_size;
        server->clients[i].response = server->clients[i].request + server->request_capacity;
    }
    server->event = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    return server->event < 0 ? strerror(errno) : plc_linux_start_thread(&(pthread_t){0}, run, server);
}
