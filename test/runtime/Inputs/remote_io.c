// A remote I/O module built on libmodbus: `remote_io tcp PORT` or `remote_io rtu PATH`, as unit 5.
// Its inputs are wired to its outputs. It prints the first coil and register whenever they change.
#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SIZE = 300 };

static void serve(modbus_t *context, modbus_mapping_t *tables) {
    static int shown = -1;
    uint8_t request[MODBUS_MAX_ADU_LENGTH];
    for (int size; (size = modbus_receive(context, request)) >= 0;) {
        if (size > 0) modbus_reply(context, request, size, tables);
        memcpy(tables->tab_input_bits, tables->tab_bits, SIZE);
        memcpy(tables->tab_input_registers, tables->tab_registers, SIZE * sizeof(uint16_t));
        int state = tables->tab_bits[0] << 16 | tables->tab_registers[0];
        if (state != shown) printf("coil %d register %d\n", state >> 16, state & 0xFFFF);
        fflush(stdout);
        shown = state;
    }
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int is_tcp = strcmp(argv[1], "tcp") == 0;
    modbus_t *context = is_tcp ? modbus_new_tcp("127.0.0.1", atoi(argv[2])) : modbus_new_rtu(argv[2], 19200, 'N', 8, 1);
    modbus_mapping_t *tables = modbus_mapping_new(SIZE, SIZE, SIZE, SIZE);
    modbus_set_slave(context, 5);
    int listener = is_tcp ? modbus_tcp_listen(context, 4) : modbus_connect(context);
    if (listener < 0) return 1;
    puts("ready");
    fflush(stdout);
    for (;;) {
        int socket = is_tcp ? modbus_tcp_accept(context, &listener) : -1;
        serve(context, tables);
        if (socket >= 0) close(socket);
    }
}
