"""Plays the far end of every device of devices.poe, in the current folder."""

import os
import select
import socket
import subprocess
import termios
import time
from pathlib import Path

PATIENCE_S = 30
CONFIG = """[settings]
udp_address = 127.0.0.1
serial1 = {terminal}
counter0 = count
pulse0 = pwm
"""


def eventually(read, wanted):
    deadline = time.monotonic() + PATIENCE_S
    while (found := read()) != wanted:
        assert time.monotonic() < deadline, f"{found!r} is not {wanted!r}"
        time.sleep(0.01)


class Controller:
    def __init__(self, udp):
        self.udp = udp
        self.process = subprocess.Popen(["./prog", "--config", "devices.conf", "--retain", "retain", "--cycle", "1ms",
                                         "--watchdog", "30s"])
        self.greeting = self.address = None

    def __enter__(self):
        try:
            self.greeting, self.address = self.udp.recvfrom(1500)
        except OSError:
            self.process.kill()
            raise
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def ask(self, order):
        self.udp.sendto(order.encode("cp1252"), self.address)
        return self.udp.recv(1500).decode("cp1252")


def read_exactly(descriptor, count):
    received = b""
    while len(received) < count:
        assert select.select([descriptor], [], [], PATIENCE_S)[0], f"only {len(received)} bytes came"
        received += os.read(descriptor, count - len(received))
    return received


def check_serial(controller, master, terminal):
    assert controller.greeting == b"0 2"
    modes = termios.tcgetattr(terminal)
    assert modes[4] == termios.B57600 and modes[2] & termios.CSTOPB
    os.write(master, b"Gr\xfc\xdfe\r\x03\x13\nand a second line\n")
    wanted = b"Gr\xfc\xdfe\r\x03\x13\r\nand a second line\r\n"
    assert read_exactly(master, len(wanted)) == wanted

    # Scans go on while nobody reads.
    for _ in range(20):
        assert controller.ask("flood") == "sending"
    assert read_exactly(master, 300000) == bytes(300000)
    eventually(lambda: controller.ask("flood"), "sent")

    os.close(master)
    eventually(lambda: controller.ask("serial"), "1")


def check_counter(controller):
    def count_to(raw, wanted):
        with open("count/count", "r+") as file:
            file.write(f"{raw:05}\n")
        eventually(lambda: controller.ask("count"), wanted)

    def attribute(name):
        return Path("count", name).read_text().splitlines()[0]

    assert controller.ask("mode 2") == "0"
    assert [attribute(name) for name in ("function", "signal3_action", "enable")] == ["increase", "falling edge", "1"]
    count_to(65530, "30")
    count_to(4, "40")
    assert controller.ask("mode 10") == "0"
    assert attribute("function") == "pulse-direction"
    count_to(65535, "35")
    Path("count/signal3_action").unlink()
    assert controller.ask("mode 3") == "4"


def written(name):
    return Path("pwm", name).read_text().split()


def check_pulses(controller):
    controller.ask("pwm")
    eventually(lambda: written("enable")[-1], "1")
    assert (written("period")[-1], written("duty_cycle")[-1]) == ("1000000", "200000")
    controller.ask("train")
    eventually(lambda: controller.ask("busy"), "idle 0")
    eventually(lambda: written("enable")[-1], "0")
    duties = written("duty_cycle")
    assert duties[duties.index("200000") + 1:] == ["20000", "0"] * 40 + ["0"]


def make_folder(name, **attributes):
    os.mkdir(name)
    for attribute, value in attributes.items():
        Path(name, attribute).write_text(value)


def main():
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    udp.bind(("127.0.0.1", 0))
    udp.settimeout(PATIENCE_S)
    source = Path(__file__).with_suffix(".poe").read_text()
    Path("devices.poe").write_text(source.replace("TEST_PORT", str(udp.getsockname()[1])))
    subprocess.run(["plcc", "devices.poe", "-o", "prog"], check=True)
    master, terminal = os.openpty()
    Path("devices.conf").write_text(CONFIG.format(terminal=os.ttyname(terminal)))
    make_folder("count", count="65500\n", ceiling="65535\n", function="quadrature x4\n", enable="0\n",
                signal3_action="none\n")
    make_folder("pwm", period="", duty_cycle="", enable="")

    with Controller(udp) as controller:
        assert controller.ask("äöü") == "äöü"
        eventually(lambda: controller.ask("name"), "127.0.0.2")
        check_serial(controller, master, terminal)
        check_counter(controller)
        check_pulses(controller)
        controller.ask("pwm")
        eventually(lambda: written("enable")[-1], "1")
        scans = int(controller.ask("scans"))
        controller.process.terminate()
        assert controller.process.wait(PATIENCE_S) == 0
        assert written("enable")[-1] == "0"

    os.close(terminal)
    Path("devices.conf").write_text(CONFIG.format(terminal="absent"))
    for round_number in range(4):
        with Controller(udp) as controller:
            assert controller.greeting == b"1 2"
            assert int(controller.ask("scans")) > scans
            time.sleep(0.07 * round_number)


main()
