# RUN: %run-this
import os
import re
import socket
import struct
from pathlib import Path

from harness import Process, build, main, mbpoll, receive, relay, rtu_frame, run, terminal, until

LEDS = 0x40028000

# The board counts hundredths of a second by itself, which shows whether the scans keep time. The second task keeps the
# processor busy: while it sleeps, QEMU follows the host's clock, and merges interrupts when the host is late.
TIMED = """
PROGRAM timed
VAR on_time AT %QX0.0 : BOOL; done AT %QX0.1 : BOOL; scans, began : DINT;
    hundredths : POINTER TO DINT; address : DWORD := 16#40028014; END_VAR
  scans := scans + 1;
  hundredths := address;
  IF scans = 1 THEN began := hundredths^; END_IF;
  IF scans = 301 THEN on_time := ABS(hundredths^ - began - 300) <= 1; done := TRUE; END_IF;
END_PROGRAM
PROGRAM busy VAR i : DINT; x : DWORD := 1; END_VAR
  FOR i := 1 TO 100000 DO x := ROL(x, 3) + SHR(x, 7); END_FOR;
END_PROGRAM
CONFIGURATION plant RESOURCE cpu ON PLC
  TASK urgent (INTERVAL := T#10ms, PRIORITY := 0); TASK filler (INTERVAL := T#10ms, PRIORITY := 1);
  PROGRAM t WITH urgent : timed; PROGRAM b WITH filler : busy;
END_RESOURCE END_CONFIGURATION
"""
SOURCE = """
PROGRAM plant
VAR
  lamp AT %QX0.1 : BOOL; scans AT %MW1 : UINT; command AT %MW2 : INT; shown AT %MW3 : INT;
END_VAR
VAR RETAIN kept : INT; END_VAR
  scans := scans + 1;
  lamp := TRUE;
  IF command > 0 THEN kept := command; END_IF;
  shown := kept;
  WHILE command < 0 DO scans := 0; END_WHILE;
END_PROGRAM
"""


class Board(Process):
    """Time is counted in instructions, so the machine's load does not matter."""

    def __init__(self, machine, program):
        self.uart, uart = socket.socketpair()
        self.monitor, monitor = socket.socketpair()
        super().__init__("qemu-system-arm", "-M", machine, "-display", "none", "-kernel", program,
                         "-icount", "shift=7",
                         "-chardev", f"socket,id=uart,fd={uart.fileno()}", "-serial", "chardev:uart",
                         "-serial", "file:console", "-chardev", f"socket,id=monitor,fd={monitor.fileno()}",
                         "-mon", "monitor", pass_fds=[uart.fileno(), monitor.fileno()])

    def ask(self, text, size):
        os.write(self.uart.fileno(), rtu_frame(1, bytes.fromhex(text)))
        answer = receive(self.uart.fileno(), size + 3)
        assert answer == rtu_frame(1, answer[1:-2])
        return answer[1:-2]

    def registers(self):
        return dict(zip(["scans", "command", "shown"], struct.unpack(">3H", self.ask("03 0401 0003", 8)[2:])))

    def command(self, text):
        """Gives the monitor's output, up to that of a second command."""
        self.monitor.sendall(f"{text}\ninfo version\n".encode())
        output = ""
        while not re.search(r"version.*\n\d+\.\d+", output, re.DOTALL):
            output += receive(self.monitor.fileno(), 1).decode()
        return output

    def word_at(self, address):
        return int(re.search(r": 0x(\w+)", self.command(f"xp /1wx {address}"))[1], 16)


def test_controller():
    for target, machine in [("cortex-m3", "mps2-an385"), ("cortex-m4f", "mps2-an386")]:
        program = build("plant", SOURCE, "-std=codesys", f"--target={target}")
        assert not re.search(rb"command|expect|malloc|sbrk", Path(program).read_bytes())
        with Board(machine, build("timed", TIMED, "-std=codesys", f"--target={target}")) as board:
            assert until(lambda: board.word_at(LEDS)) == 3
        with Board(machine, program) as board:
            until(lambda: board.word_at(LEDS) & 2)
            assert board.ask("01 0001 0001", 3) == b"\x01\x01\x01"
            assert board.ask("03 7000 0001", 2) == b"\x83\x02"

            board.ask("06 0402 0037", 5)
            scans = board.registers()["scans"]
            until(lambda: board.registers()["scans"] > scans + 10)
            board.ask("06 0402 ffff", 5)
            until(lambda: "(WATCHDOG)" in Path("console").read_text())
            assert board.word_at(LEDS) == 0 and board.ask("01 0000 0002", 3) == b"\x01\x01\x00"

            board.command("system_reset")
            until(lambda: board.word_at(LEDS) & 2)
            assert [board.registers()[name] for name in ("command", "shown")] == [0, 0x37]
            line, path = terminal()
            relay(line, board.uart.fileno())
            assert mbpoll("-m", "rtu", "-P", "none", path, "-t", 4, "-r", 1027) == [0x37]


def test_size_of_the_smallest_controller():
    program = build("blink", "PROGRAM blink VAR lamp AT %QX0.0 : BOOL; t : TON; END_VAR\n"
                             "t(IN := NOT t.Q, PT := T#100ms); IF t.Q THEN lamp := NOT lamp; END_IF; END_PROGRAM",
                    "--target=cortex-m3", "-Os")
    text, data, bss = map(int, run("llvm-size", program).stdout.splitlines()[1].split()[:3])
    assert text + data <= 8192 and 2048 < data + bss <= 4096, (text, data, bss)
    with Board("mps2-an385", program) as board:
        for level in (1, 0, 1):
            until(lambda: board.word_at(LEDS) == level)


main(globals())
