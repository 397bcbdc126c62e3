// UDP on non-blocking sockets.
#include "rtlib/openpcs/network.h"

#include <errno.h>
#include <net/if.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MAX_INTERFACES = 16, LOOPBACK_NETWORK = PLC_LOOPBACK >> 24 };

static struct sockaddr_in socket_address(PlcEndpoint endpoint) {
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(endpoint.port), .sin_addr = {htonl(endpoint.address)}};
}

static int open_socket(PlcEndpoint local) {
    int handle = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (handle < 0) return PLC_NETWORK_FAILED;
    setsockopt(handle, SOL_SOCKET, SO_BROADCAST, &(int){1}, sizeof(int));
    struct sockaddr_in address = socket_address(local);
    if (bind(handle, (struct sockaddr *)&address, sizeof address) == 0) return handle;
    close(handle);
    return PLC_NETWORK_FAILED;
}

static void close_socket(int handle) {
    close(handle);
}

static bool send_datagram(int handle, PlcEndpoint peer, const uint8_t *bytes, uint32_t size) {
    struct sockaddr_in address = socket_address(peer);
    return sendto(handle, bytes, size, 0, (struct sockaddr *)&address, sizeof address) >= 0;
}

static int32_t receive_datagram(int handle, PlcEndpoint *peer, uint8_t *bytes, uint32_t size) {
    struct sockaddr_in address = {0};
    ssize_t count = recvfrom(handle, bytes, size, 0, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    if (count < 0) return errno == EAGAIN || errno == EINTR ? PLC_NETWORK_NOTHING : PLC_NETWORK_FAILED;
    *peer = (PlcEndpoint){ntohl(address.sin_addr.s_addr), ntohs(address.sin_port)};
    return (int32_t)count;
}

static void own_name(char name[PLC_HOST_NAME_SIZE]) {
    gethostname(name, PLC_HOST_NAME_SIZE - 1);
    name[PLC_HOST_NAME_SIZE - 1] = '\0';
}

// That of the first interface other than loopback.
static uint32_t own_address(void) {
    struct ifreq interfaces[MAX_INTERFACES] = {0};
    struct ifconf list = {.ifc_len = sizeof interfaces, .ifc_req = interfaces};
    int handle = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (handle < 0) return PLC_LOOPBACK;
    size_t count = ioctl(handle, SIOCGIFCONF, &list) == 0 ? (size_t)list.ifc_len / sizeof *interfaces : 0;
    close(handle);
    for (size_t i = 0; i < count; i++) {
        struct sockaddr_in address;
        memcpy(&address, &interfaces[i].ifr_addr, sizeof address);
        if (ntohl(address.sin_addr.s_addr) >> 24 != LOOPBACK_NETWORK) return ntohl(address.sin_addr.s_addr);
    }
    return PLC_LOOPBACK;
}

const PlcNetwork *const plc_network =
    &(const PlcNetwork){open_socket, close_socket, send_datagram, receive_datagram, own_name, own_address};
