"""Runs the migration guide's controller against a loopback module, whose inputs repeat its outputs."""

import sys
from pathlib import Path

from harness import INPUTS, Controller, Process, free_port, run

example = Path(sys.argv[1])
run("cc", INPUTS / "remote_io.c", "-lmodbus", "-o", "remote_io")
run("plcc", example / "SUMP.txt", "-o", "sump")
port = free_port()
config = (example / "sump.conf").read_text().replace("192.0.2.10:502", f"127.0.0.1:{port}")
assert f"address = 127.0.0.1:{port}" in config
with Process(Path("remote_io").absolute(), "tcp", port) as module:
    module.await_log("ready")
    with Controller(str(Path("sump").absolute()), config=config + "timeout = 20s\n") as plc:
        assert plc.value("HI-FLT") == "FALSE"
        plc.tell("force PUMP = 1")
        plc.await_value("HI-FLT", "TRUE")
