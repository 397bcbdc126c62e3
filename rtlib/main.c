#include "rtlib/console/scenario.h"
#include "rtlib/host.h"
#include "rtlib/writer.h"

const char plc_host_no_such_file[] = "there is no such file", plc_no_memory[] = "there is not enough memory";

int plc_main(int count, char **arguments) {
    PlcOptions options = {0};
    const char *reason = plc_options_parse(&options, count, arguments);
    if (reason) {
        plc_log("controller: error: %s", reason);
        return PLC_EXIT_BAD_INPUT;
    }
    if (options.wants_help) {
        plc_write_text(&plc_output, plc_usage);
        plc_flush(&plc_output);
        return PLC_EXIT_SUCCESS;
    }
    if (options.attach) return plc_host_attach(options.attach);
    return options.scenario ? plc_scenario_run(&options) : plc_host_run_controller(&options);
}
