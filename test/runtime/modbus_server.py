# RUN: %run-this
import os
import time
from pathlib import Path

from harness import (Controller, Modbus, build, cable, free_port, main, mbpoll, receive, rtu_frame, run, tcp_frame,
                     terminal, until)

PLANT = os.path.abspath(build("plant", """
PROGRAM plant
VAR
  lamp AT %QX0.1 : BOOL := TRUE; valve AT %QX1.0 : BOOL; key AT %IX0.2 : BOOL; level AT %IW3 : INT;
  speed AT %QW2 : INT := 77; given AT %MW0 : INT; doubled AT %MW1 : INT; total AT %MD1 : DINT := 16#12345678;
  wide AT %ML0 : LINT := 16#0001000200030004; first AT %MW10 : INT; last AT %MW11 : INT;
  divisor : INT := 1; gains : ARRAY[1..2] OF REAL := [1.0, 2.0];
END_VAR
  first := first + 1;
  doubled := given * 2 / divisor;
  last := first;
END_PROGRAM
"""))


def test_mbpoll_over_tcp():
    port = free_port()
    with Controller(PLANT, "--modbus", f"127.0.0.1:{port}") as plc:
        def poll(*arguments):
            return mbpoll("-p", port, "127.0.0.1", *arguments)
        plc.tell("set key = 1", "set level = 300")
        assert poll("-t", 0, "-r", 0, "-c", 3) == [0, 1, 0]
        assert poll("-t", 1, "-r", 2) == [1]
        assert poll("-t", 3, "-r", 3) == [300]
        assert poll("-t", 4, "-r", 2) == [77]
        assert poll("-t", 4, "-r", 2050, "-c", 2) == [0x1234, 0x5678]
        assert poll("-t", 4, "-r", 4096, "-c", 4) == [1, 2, 3, 4]
        poll("-t", 0, "-r", 8, 1)
        poll("-t", 0, "-r", 2, 1, 0, 1)
        poll("-t", 4, "-r", 1024, 21)
        poll("-t", 4, "-r", 2050, 1, 2)
        plc.await_value("doubled", "42")
        plc.tell("expect valve = 1", "expect %QX0.2 = 1", "expect %QX0.3 = 0", "expect %QX0.4 = 1", "expect total = 65538")
        assert "cannot listen" in run(PLANT, "--modbus", f"127.0.0.1:{port}", status=2).stderr


def test_exceptions_and_framing():
    port = free_port()
    with Controller(PLANT, "--modbus", f"127.0.0.1:{port}", "--cycle", "1ms"), Modbus(port) as client:
        for request, response in [
            ("07", "87 01"), ("2b 0e 01 00", "ab 01"), ("03 0000 0000", "83 03"), ("03 0000 007e", "83 03"),
            ("01 0000 07d1", "81 03"), ("03 ffff 0002", "83 02"), ("03 0000", "83 03"), ("03 0000 0001 00", "83 03"),
            ("05 0000 1234", "85 03"), ("0f 0000 0009 01 ff", "8f 03"), ("10 0400 0002 04 0001", "90 03"),
            ("10 1fff 0002 04 0001 0002", "90 02"), ("03 1fff 0001", "03 02 00 00"),
            ("17 ffff 0001 0405 0001 02 0009", "97 02"), ("03 0405 0001", "03 02 00 00"),
            ("17 0405 0002 0406 0001 02 0009", "17 04 00 00 00 09"), ("05 0005 ff00", "05 00 05 ff 00"),
            ("01 0000 0009", "01 02 22 00"),
        ]:
            assert client.ask(request) == response, request
        read = bytes.fromhex("03 0002 0001")
        for byte in tcp_frame(read, 7):
            client.sendall(bytes([byte]))
            time.sleep(0.002)
        assert client.response() == (7, b"\x03\x02\x00\x4d")
        client.sendall(b"".join(tcp_frame(read, number) for number in range(50)))
        assert [client.response()[0] for _ in range(50)] == list(range(50))
        for header in ["0001 0001 0006 01", "0001 0000 0000 01", "0001 0000 0001 01", "0001 0000 0100 01"]:
            with Modbus(port) as other:
                other.sendall(bytes.fromhex(header) + read)
                assert other.is_dropped(), header
        with Modbus(port) as stalled:
            stalled.sendall(tcp_frame(read)[:9])
            with Modbus(port) as gone:
                gone.sendall(tcp_frame(read) * 20)
            pairs = [client.registers(1034, 2) for _ in range(100)]
        assert all(first == last for first, last in pairs) and pairs[0] != pairs[-1]


def test_limits_own_map_and_safe_values():
    port, idle_port = free_port(), free_port()
    config = f"""
        [modbus-tcp-server]
        listen = 127.0.0.1:{port}
        read-only = yes
        max-clients = 2
        input-registers 100 = gains
        coils 7 = %QX0.0 .. %QX0.2
        holding-registers 0 = speed
        [modbus-tcp-server]
        listen = 127.0.0.1:{idle_port}
        idle-timeout = 100ms
        [safe]
        %QX0.2 = TRUE
        speed = 5
    """
    with Controller(PLANT, config=config) as plc, Modbus(port) as client, Modbus(port), Modbus(port) as third:
        assert third.is_dropped()
        assert Modbus(idle_port).is_dropped()
        assert client.registers(100, 4, function=4) == [0x3F80, 0, 0x4000, 0]
        assert [client.ask(text) for text in ("06 0000 0001", "03 0001 0001")] == ["86 01", "83 02"]
        assert (client.ask("01 0007 0003"), client.registers(0, 1)) == ("01 01 02", [77])
        plc.tell("set divisor = 0")
        plc.await_value("$state", "STOP")
        assert (client.ask("01 0007 0003"), client.registers(0, 1)) == ("01 01 04", [5])
        assert plc.end() == 3


def test_rtu():
    (ours, theirs), (line, line_path) = cable(), terminal()
    config = f"[modbus-rtu-server]\ndevice = {ours}\nunit = 9\n[modbus-rtu-server]\ndevice = {line_path}\nparity = none"
    with Controller(PLANT, config=config) as plc:
        mbpoll("-m", "rtu", "-P", "none", "-a", 9, theirs, "-t", 4, "-r", 1024, 4)
        until(lambda: mbpoll("-m", "rtu", "-P", "none", "-a", 9, theirs, "-t", 4, "-r", 1025) == [8])
        read, answer = rtu_frame(1, bytes.fromhex("03 0002 0001")), rtu_frame(1, b"\x03\x02\x00\x4d")
        write = bytes.fromhex("06 0002 0001")
        for parts in [[read[:3], read[3:]], [rtu_frame(2, write), read], [rtu_frame(1, write)[:-1] + b"?", read],
                      [bytes(range(256)) * 3 + read]]:
            for part in parts:
                os.write(line, part)
                time.sleep(0.01)
            assert receive(line, len(answer)) == answer
        os.write(line, rtu_frame(0, bytes.fromhex("06 0400 0032")))
        plc.await_value("doubled", "100")
        os.write(line, rtu_frame(1, b"\x07"))
        assert receive(line, 5) == rtu_frame(1, b"\x87\x01")  # So the broadcast got no answer.


def test_maps_of_the_dialects():
    for name, text, settings, reads in [
        ("a.t200", "! E 0,1 = A 1,2\n!MW 1,2 = AW 1,3\n! M 1,1 = M 1,2\n!PE\n", ["E 0,1 = 1", "MW 1,2 = 9", "M 1,1 = 1"],
         [(0, 34, 1), (1, 1, 1), (4, 11, 9), (4, 8192 + 18, 9), (0, 32768 + 18, 1)]),
        ("b.ge30", "LD %I2\nOUT %Q3\n", ["%I2 = 1", "%R5 = 9", "%AI2 = 8"], [(0, 2, 1), (1, 1, 1), (4, 4, 9), (3, 1, 8)]),
    ]:
        port = free_port()
        with Controller(build(name, text), "--modbus", f"127.0.0.1:{port}") as plc:
            plc.tell(*[f"set {setting}" for setting in settings])
            for table, address, value in reads:
                until(lambda: mbpoll("-p", port, "127.0.0.1", "-t", table, "-r", address) == [value], (name, address))


def test_mistakes_in_the_configuration():
    lines = [
        ("cycle = 1ms", "needs a [SECTION]"), ("[controller]", ""), ("cycle = fast", "not a duration"),
        ("colour = red", "no setting 'colour'"), ("[profibus]", "no section or driver"), ("a = b", ""),
        ("[modbus-tcp-server]", "needs 'listen"), ("[modbus-tcp-client]", ""), ("address = plant:502", "numeric"),
        ("read coils 0 = %IX0.0 .. %IX0.7", ""), ("read coils 8 = key", "already has a source"),
        ("write input-registers 0 = speed", "can be written"), ("read coils 9 = nothing", "is no variable"),
        ("write coils 65535 = %QX0.0 .. %QX0.1", "beyond"), ("write coils 1 = %QX0.0 .. %QW1", "one table"),
        ("on-loss = panic", "fault, zero or hold"), ("on-loss = zero", "set twice"), ("nonsense", "KEY = VALUE"),
        ("[safe]", ""), ("lamp = 7", "outside the range"),
    ]
    Path("bad.conf").write_text("\r\n".join(line for line, _ in lines), encoding="utf-16")
    errors = run(PLANT, "--config", "bad.conf", "--retain", "data", status=2).stderr.splitlines()
    wanted = [(number, text) for number, (_, text) in enumerate(lines, 1) if text]
    assert len(errors) == len(wanted), errors
    for error, (number, text) in zip(errors, wanted):
        assert error.startswith(f"bad.conf:{number}: error: ") and text in error, error
    assert not list(Path().glob("data*"))


main(globals())
