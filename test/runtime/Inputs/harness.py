"""What the controller's tests share. Each starts its own processes, on loopback and pseudo-terminals only."""

import contextlib
import os
import select
import signal
import socket
import struct
import subprocess
import threading
import time
import tty
from pathlib import Path

INPUTS = Path(__file__).resolve().parent
PROJECT = INPUTS.parents[2]
PATIENCE_S = 30


def run(*command, status=0, stdin=""):
    done = subprocess.run([str(word) for word in command], input=stdin, capture_output=True, text=True,
                          timeout=4 * PATIENCE_S)
    assert done.returncode == status, (command, done.returncode, done.stdout, done.stderr)
    return done


def build(name, text, *more):
    """Compiles Structured Text, unless the name has another extension. Gives the program's path."""
    source = Path(name if "." in name else name + ".st")
    source.write_text(text)
    run("plcc", source, *more, "-o", source.stem)
    return f"./{source.stem}"


def compile_c(source):
    run("cc", "-c", "-fno-pie", "-Wall", "-Wextra", "-Werror", "-D_GNU_SOURCE", f"-I{PROJECT}", source)
    return source.stem + ".o"


def until(condition, what=""):
    """Waits for something that must happen. Nothing is asserted about how soon."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting {what}"
        time.sleep(0.005)
    return result


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Process(contextlib.AbstractContextManager):
    count = 0

    def __init__(self, *command, **options):
        Process.count += 1
        self.log_path = Path(f"log{Process.count}")
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL, stdout=log,
                                            stderr=log, **options)

    def log(self):
        return self.log_path.read_text()

    def await_log(self, text, times=1):
        until(lambda: self.log().count(text) >= times, f"for '{text}'")

    def end(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(PATIENCE_S)

    def __exit__(self, kind, *rest):
        self.end(signal.SIGKILL)
        if kind:
            print(self.log())


class Controller(Process):
    """Its watchdog is long, so that a busy machine does not trip it."""

    def __init__(self, program, *arguments, config=None, **options):
        self.program, self.socket = program, f"control{Process.count}"
        if config:
            Path(f"{self.socket}.conf").write_text(config)
            arguments += ("--config", f"{self.socket}.conf")
        super().__init__(program, "--watchdog", "60s", "--control", self.socket, *arguments, **options)
        until(lambda: Path(self.socket).exists() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()
        until(lambda: subprocess.run([program, "--attach", self.socket], input=b"", capture_output=True).returncode == 0)

    def tell(self, *commands, status=0):
        return run(self.program, "--attach", self.socket, stdin="\n".join(commands), status=status)

    def value(self, name):
        return self.tell(f"print {name}").stdout.rstrip().partition(" = ")[2]

    def await_value(self, name, value):
        until(lambda: self.value(name) == value, f"for {name} = {value}")


def tcp_frame(pdu, transaction=1):
    return struct.pack(">HHHB", transaction, 0, len(pdu) + 1, 1) + pdu


def rtu_frame(unit, pdu):
    frame, crc = bytes([unit]) + pdu, 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return frame + struct.pack("<H", crc)


def receive(file, size):
    """Gives fewer bytes only if the other side has hung up."""
    data = b""
    while len(data) < size:
        assert select.select([file], [], [], PATIENCE_S)[0], "no answer"
        try:
            part = os.read(file, size - len(data))
        except ConnectionResetError:
            part = b""
        if not part:
            break
        data += part
    return data


class Modbus(socket.socket):
    def __init__(self, port):
        super().__init__()
        self.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.connect(("127.0.0.1", port))

    def response(self):
        transaction, _, length, _ = struct.unpack(">HHHB", receive(self.fileno(), 7))
        return transaction, receive(self.fileno(), length - 1)

    def ask(self, text):
        self.sendall(tcp_frame(bytes.fromhex(text)))
        return self.response()[1].hex(" ")

    def registers(self, first, count, function=3):
        answer = bytes.fromhex(self.ask(struct.pack(">BHH", function, first, count).hex()))
        return list(struct.unpack(f">{count}H", answer[2:]))

    def is_dropped(self):
        return receive(self.fileno(), 1) == b""


def terminal():
    """A raw pseudo-terminal: the descriptor of one end, and the path of the other."""
    master, slave = os.openpty()
    tty.setraw(slave)
    return master, os.ttyname(slave)


def relay(first, second):
    """Copies between two descriptors for as long as the test runs."""
    def copy():
        with contextlib.suppress(OSError):
            while True:
                for file in select.select([first, second], [], [])[0]:
                    data = os.read(file, 4096)
                    if not data:
                        return
                    os.write(first + second - file, data)
    threading.Thread(target=copy, daemon=True).start()


def cable():
    """The paths of both ends of a serial line."""
    (first, first_path), (second, second_path) = terminal(), terminal()
    relay(first, second)
    return first_path, second_path


def mbpoll(*arguments):
    """Gives the values read. Addresses count from 0."""
    lines = run("mbpoll", "-0", "-1", "-o", 10, *arguments).stdout.splitlines()
    return [int(line.split()[1]) for line in lines if line.startswith("[")]


def main(names):
    for name, test in list(names.items()):
        if name.startswith("test_"):
            print(name, flush=True)
            os.mkdir(name)
            os.chdir(name)
            test()
            os.chdir("..")
