#include "targets/linux/linux.h"

static int argument_count, status;
static char **arguments;

static void run(void) {
    status = plc_main(argument_count, arguments);
}

int main(int argc, char **argv) {
    argument_count = argc > 0 ? argc - 1 : 0;
    arguments = argv + 1;
    plc_linux_run_on_program_stack(run);
    return status;
}
