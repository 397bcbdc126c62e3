# RUN: %run-this
import os
import signal
import socket
import time
from pathlib import Path

from harness import (INPUTS, Controller, Modbus, Process, build, cable, free_port, main, receive, rtu_frame, run,
                     tcp_frame, terminal, until)

run("cc", INPUTS / "remote_io.c", "-lmodbus", "-o", "remote_io")
REMOTE_IO = os.path.abspath("remote_io")
PLANT = os.path.abspath(build("plant", """
PROGRAM plant
VAR
  motor AT %QX0.0 : BOOL := TRUE; echo AT %IX0.0 : BOOL; speed AT %QW0 : INT := 7; measured AT %IW0 : INT;
  sent : ARRAY[1..100] OF DINT := [16#10002, 98(0), -5]; back : ARRAY[1..100] OF DINT; online, scanned : BOOL;
END_VAR
  scanned := TRUE;
END_PROGRAM
"""))
WIRING = """
    unit = 5
    period = 5ms
    status = online
    write coils 0 = %QX0.0 .. %QX1.2
    read discrete-inputs 0 = %IX0.0 .. %IX1.2
    write holding-registers 0 = speed
    read input-registers 0 = measured
    write holding-registers 10 = sent
    read holding-registers 10 = back
"""


def check_wiring(plc):
    plc.tell("set %QX1.2 = 1")
    for name, value in [("%IX1.2", "TRUE"), ("echo", "TRUE"), ("measured", "7"), ("back[100]", "-5"), ("online", "TRUE")]:
        plc.await_value(name, value)


def test_tcp_peer_that_stalls_and_disappears():
    port = free_port()
    config = f"[modbus-tcp-client]\naddress = 127.0.0.1:{port}\ntimeout = 300ms\nretries = 0\non-loss = zero\n{WIRING}"
    with Controller(PLANT, config=config + "[safe]\nspeed = 3") as plc:
        assert plc.value("online") == "FALSE"
        with Process(REMOTE_IO, "tcp", port) as remote:
            check_wiring(plc)
            remote.process.send_signal(signal.SIGSTOP)
            plc.await_value("online", "FALSE")
            plc.tell("expect measured = 0", "set scanned = FALSE")
            plc.await_value("scanned", "TRUE")
            remote.process.send_signal(signal.SIGCONT)
            check_wiring(plc)
        plc.await_value("online", "FALSE")
        with Process(REMOTE_IO, "tcp", port) as remote:
            check_wiring(plc)
            assert plc.end() == 0
            until(lambda: remote.log().endswith("coil 0 register 3\n"))
            with Modbus(port) as client:
                assert client.registers(10, 2) == [0, 0]
        assert "the device is lost" in plc.log() and "the device is back" in plc.log()


def test_loss_is_a_fault_by_default():
    port = free_port()
    with Process(REMOTE_IO, "tcp", port) as remote:
        remote.await_log("ready")
        with Controller(PLANT, config=f"[modbus-tcp-client]\naddress = 127.0.0.1:{port}\ntimeout = 20s\n{WIRING}") as plc:
            check_wiring(plc)
            remote.end()
            plc.await_value("$fault", "IO")
            assert plc.end() == 3
            assert f"127.0.0.1:{port} unit 5: fault: input or output failed (IO)" in plc.log()


def test_rtu():
    ours, theirs = cable()
    config = f"[modbus-rtu-client]\ndevice = {ours}\nparity = none\ntimeout = 200ms\nretries = 0\non-loss = hold\n{WIRING}"
    with Process(REMOTE_IO, "rtu", theirs) as remote, Controller(PLANT, config=config) as plc:
        check_wiring(plc)
        remote.end()
        plc.await_value("online", "FALSE")
        plc.tell("expect measured = 7", "expect $state = RUN")


GOOD = bytes.fromhex("04 02 0063")


def one_scan(section):
    """The controller asks once, scans once with the answer, and ends."""
    Path("one.conf").write_text(section + "\ntimeout = 20s\nperiod = 1h\nretries = 0\non-loss = hold\n"
                                          "read input-registers 0 = measured")
    return Process(PLANT, "--config", "one.conf", "--scans", 1, "--trace", "one.vcd", "--watchdog", "1m")


def has_seen_answer(plc):
    assert plc.process.wait(30) == 0
    return f"b{GOOD[3]:016b} " in Path("one.vcd").read_text()


def send_in_two(file, frame):
    os.write(file, frame[:2])
    time.sleep(0.01)
    os.write(file, frame[2:])


def test_wrong_answers_never_reach_the_program():
    for frame in [tcp_frame(GOOD), tcp_frame(GOOD, 2), tcp_frame(b"\x84\x02"), tcp_frame(b"\x03" + GOOD[1:]),
                  tcp_frame(GOOD + bytes(2)), tcp_frame(GOOD)[:-1], b"\x00\x01\x00\x00" + b"\xff" * 300]:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.settimeout(30)
            with one_scan(f"[modbus-tcp-client]\naddress = 127.0.0.1:{listener.getsockname()[1]}") as plc:
                with listener.accept()[0] as peer:
                    assert receive(peer.fileno(), 12) == tcp_frame(bytes.fromhex("04 0000 0001"))
                    send_in_two(peer.fileno(), frame)
                assert has_seen_answer(plc) == (frame == tcp_frame(GOOD)), frame
    for frame in [rtu_frame(1, GOOD), rtu_frame(1, GOOD)[:-1] + b"?", rtu_frame(2, GOOD)]:
        line, path = terminal()
        with one_scan(f"[modbus-rtu-client]\ndevice = {path}") as plc:
            assert receive(line, 8) == rtu_frame(1, bytes.fromhex("04 0000 0001"))
            send_in_two(line, frame)
            assert has_seen_answer(plc) == (frame == rtu_frame(1, GOOD)), frame


main(globals())
