# RUN: %run-this
import os
import random
import re
import shutil
import signal
import time
import zlib
from pathlib import Path

from harness import INPUTS, PROJECT, Controller, Process, build, compile_c, main, run, until

SOURCE, EXPECTED = (INPUTS / "retained.st").read_text(), (INPUTS / "retained.scn").read_text()
PLANT = os.path.abspath(build("plant", SOURCE))
COUNTER_SOURCE = """
PROGRAM counter
VAR RETAIN first : DINT; cells : ARRAY[1..200] OF DINT; last : DINT; END_VAR
VAR i : INT; divisor : DINT := 1; END_VAR
  first := first + 1;
  FOR i := 1 TO 200 DO cells[i] := first / divisor; END_FOR;
  last := first;
END_PROGRAM
"""
COUNTER = os.path.abspath(build("counter", COUNTER_SOURCE))


def play(program, text, status=0, launcher=(), file="data"):
    Path("case.scn").write_text(text)
    return run(*launcher, program, "--scenario", "case.scn", "--retain", file, status=status)


def saved_count(file="data"):
    """The scan whose end the file holds."""
    values = set(re.findall(r"\b\d+\b", play(COUNTER, "print first\nprint cells\nprint last", file=file).stdout))
    assert len(values) == 1, values
    return int(values.pop())


def test_released_format_on_other_targets():
    for target, flags in [("armv7-linux", []), ("cortex-m3", ["--semihosting"])]:
        shutil.copy(INPUTS / "retained-1.data", "data")
        program = build("other", SOURCE, f"--target={target}", *flags)
        done = play(program, EXPECTED + "set count = 5", launcher=[PROJECT / "scripts/run-on", target])
        assert done.stderr == ""
        play(PLANT, EXPECTED.replace("= -12", "= 5"))


def test_only_changes_are_written():
    play(PLANT, EXPECTED.replace("expect", "set") + "scan 3")
    before = os.stat("data")
    play(PLANT, EXPECTED + "expect volatile = 1\nscan 9")
    run(PLANT, "--retain", "data", "--scans", 12, "--watchdog", "1m")
    play(PLANT, "set count = 1\nnonsense", status=2)
    assert (os.stat("data").st_ino, os.stat("data").st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_edited_program():
    edited = SOURCE
    for old, new in [("count : INT; big : DINT", "fresh : INT := 4; big : INT := 6; COUNT : LINT"), ("gone : BYTE;", ""),
                     ("idle, filling, draining", "draining, idle"), ("[1..3]", "[0..2]"), ("weight : REAL", "weight : LREAL"),
                     ("done : BOOL", "done : INT"), ("STRING[8]", "STRING[30]"), ("%MX0.1", "%MX3.0")]:
        edited = edited.replace(old, new)
    program = build("edited", edited)
    shutil.copy(INPUTS / "retained-1.data", "data")
    Path("data.old").write_text("an earlier one")
    kept = [line for line in EXPECTED.splitlines() if not re.search(r"big|done|gone|\[3\]", line)]
    errors = play(program, "\n".join([*kept, "expect fresh = 4", "expect big = 6", "expect done = 0"])).stderr
    assert sorted(re.findall(r"cannot restore plant\.(\w+)", errors)) == ["big", "done", "gone", "table"], errors
    assert Path("data.old.1").read_bytes() == (INPUTS / "retained-1.data").read_bytes()
    assert Path("data.old").read_text() == "an earlier one"
    assert play(program, "expect count = -12").stderr == ""


def test_damage_is_refused():
    whole = (INPUTS / "retained-1.data").read_bytes()
    later = whole[:8] + b"\x02" + whole[9:-4]
    contents = [b"", whole[:20], whole[:-1], whole + b"\0", b"some other file, long enough to have a header",
                later + zlib.crc32(later).to_bytes(4, "little")]
    contents += [whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:] for at in range(0, len(whole), 23)]
    for content in contents:
        Path("data").write_bytes(content)
        assert "cannot use the retain file" in run(PLANT, "--retain", "data", "--scans", 1, status=2).stderr
        assert Path("data").read_bytes() == content


def test_one_controller_to_a_file():
    os.symlink("data", "link")
    with Controller(COUNTER, "--retain", "link") as plc:
        assert "another controller" in play(COUNTER, "", status=2).stderr
        plc.await_value("$state", "RUN")
        plc.tell("stop")
        count = int(plc.value("first"))
        assert plc.end() == 0
    assert saved_count() == count and Path("link").is_symlink()


def test_a_fault_saves_the_last_whole_scan():
    play(COUNTER, "scan 5\nset divisor = 0\nscan 2\nexpect first = 6")
    assert saved_count() == 5


def test_a_retained_bit_leaves_its_neighbours():
    program = build("bits", "PROGRAM p VAR RETAIN a AT %MX0.1 : BOOL; END_VAR VAR b AT %MX0.2 : BOOL; c AT %MB0 : BYTE; "
                            "END_VAR ; END_PROGRAM", "-std=codesys")
    play(program, "set c = 255\nrestart warm\nexpect c = 2\nset c = 255")
    play(program, "expect c = 2")


def test_timers_go_on():
    program = build("timer", "PROGRAM p VAR RETAIN t : TON; END_VAR t(IN := TRUE, PT := T#1s); END_PROGRAM")
    play(program, "run 600ms")
    play(program, "run 300ms\nexpect t.Q = FALSE\nrun 200ms\nexpect t.Q = TRUE")


def test_register_tables():
    program = build("cell.ge30", "LD %I1\nSETM %M5\nLD %I1\nOUT %M6\n")
    play(program, "set %R9 = 7\nset %I1 = 1\nscan")
    assert play(program, "expect %R9 = 7\nexpect %M5 = 1\nexpect %M6 = 0").stderr == ""


def test_killed_at_random_moments():
    count = 0
    for pause in [random.Random(seed).uniform(0, 0.02) for seed in range(25)]:
        before = Path("data").read_bytes() if count else b""
        with Process(COUNTER, "--retain", "data", "--cycle", "200us", "--retain-age", "1ms", "--watchdog", "1m") as plc:
            until(lambda: Path("data").exists() and Path("data").read_bytes() != before)
            time.sleep(pause)
            plc.end(signal.SIGKILL)
        count, last_count = saved_count(), count
        assert count > last_count or last_count == 0


def test_cut_at_every_step_of_a_save():
    program = build("cut", COUNTER_SOURCE, compile_c(INPUTS / "power_cut.c"))
    steps = play(program, "scan").stderr.split()
    assert steps[-4:] == ["write", "fsync", "rename", "fsync"] and len(steps) > 6, steps
    for step in range(1, len(steps) + 1):
        count = saved_count()
        play(program, "scan", status=9, launcher=["env", f"CUT_AT={step}"])
        assert saved_count() == count + (step == len(steps))


main(globals())
