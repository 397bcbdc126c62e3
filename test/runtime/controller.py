# RUN: %run-this
import os
import re
import signal
import stat
from pathlib import Path

from harness import INPUTS, PROJECT, Controller, Process, build, compile_c, main, run, until

DRIVER = os.path.abspath(compile_c(INPUTS / "bench_driver.c"))
BENCH = "[bench]\ninput = %ID0\noutput = %QW0\n"

# The slow task ends only once the fast one has run five times within it.
TWO_TASKS = """
VAR_GLOBAL fast_scans : DINT; END_VAR
PROGRAM fast VAR reads AT %ID0 : DINT; newest : DINT; x : REAL := 1.0; END_VAR
  fast_scans := fast_scans + 1; newest := reads; x := x * 1.5 - x / 2.0;
END_PROGRAM
PROGRAM slow
VAR reads AT %ID0 : DINT; out AT %QW0 : INT; seen, goal, zero, scans : DINT; began : TIME; x : REAL; END_VAR
  seen := reads; goal := fast_scans + 5; out := 13; x := 0.0; began := TIME();
  WHILE peek(ADR(fast_scans)) < goal DO x := 3.0 - (x - x); END_WHILE;
  IF peek(ADR(reads)) <> seen OR x <> 3.0 OR TIME() <> began THEN out := DINT_TO_INT(1 / zero); END_IF;
  out := 1; scans := scans + 1;
END_PROGRAM
FUNCTION peek : DINT VAR_INPUT p : POINTER TO DINT; END_VAR peek := p^; END_FUNCTION
CONFIGURATION plant RESOURCE cpu ON PLC
  TASK quick (INTERVAL := T#1ms, PRIORITY := 0); TASK long (INTERVAL := T#20ms, PRIORITY := 1);
  PROGRAM f WITH quick : fast; PROGRAM s WITH long : slow;
END_RESOURCE END_CONFIGURATION
"""


def test_preemption_keeps_inputs_and_hides_unfinished_outputs():
    with Controller(build("tasks", TWO_TASKS, "-O0", DRIVER), "--stats", config=BENCH) as plc:
        until(lambda: int(plc.value("scans")) >= 5 or plc.value("$state") == "STOP")
        assert plc.end() == 0
    assert re.findall(r"output (\d+)", plc.log()) == ["1", "0"]
    assert len(re.findall(r"task \S+: \d+ scans, \d+ overruns", plc.log())) == 2
    assert len(re.findall(r"(scan time|lateness ) \(us\): +min \S+ +mean \S+ +median \S+ +p99 \S+ +max", plc.log())) == 4
    assert plc.log().count("not permitted") <= 1


def test_preemption_on_other_targets():
    for target in ["armv7-linux", "cortex-m3", "cortex-m4f"]:
        program = build("tasks", TWO_TASKS, "-O0", f"--target={target}", *["--semihosting"] * ("cortex" in target))
        output = run(PROJECT / "scripts/run-on", target, program, "--scans", 40, "--stats", "--watchdog", "20s").stdout
        assert re.search(r"long: [1-9]\d* scans", output), output


EVENTS = """
VAR_GLOBAL out AT %QW0 : INT; reads AT %ID0 : DINT; END_VAR
VAR_GLOBAL RETAIN starts, stops, errors : INT; END_VAR
FUNCTION deep : DINT VAR_INPUT n : DINT; END_VAR VAR pad : ARRAY[0..15] OF DINT; END_VAR
  n := n + 1; pad[n AND 15] := n; deep := deep(n); deep := deep + pad[deep AND 15];
END_FUNCTION
PROGRAM main VAR mishap, zero : INT; wild : POINTER TO DINT; address : DWORD := 64; END_VAR
  out := 5;
  CASE mishap OF
    1: out := out / zero;
    2: WHILE TRUE DO zero := zero + 1; END_WHILE;
    3: wild := address; wild^ := 1;
    4: out := DINT_TO_INT(deep(0));
  END_CASE;
END_PROGRAM
PROGRAM on_start starts := starts + 1; END_PROGRAM
PROGRAM on_stop stops := stops + 1; out := 6; END_PROGRAM
PROGRAM on_error errors := errors + 1; out := 7; END_PROGRAM
CONFIGURATION plant RESOURCE cpu ON PLC
  TASK cycle (INTERVAL := T#2ms, PRIORITY := 1);
  TASK a (EVENT := STARTUP); TASK b (EVENT := STOP); TASK c (EVENT := ERROR);
  PROGRAM m WITH cycle : main; PROGRAM pa WITH a : on_start; PROGRAM pb WITH b : on_stop; PROGRAM pc WITH c : on_error;
END_RESOURCE END_CONFIGURATION
"""
FAULTS = ["DIV_ZERO", "WATCHDOG", "NULL_REF", "STACK"]


def test_every_fault_on_every_target():
    Path("faults.scn").write_text("".join(
        f"restart warm\nscan\nset mishap = {number}\nscan 2\nexpect $fault = {fault}\nexpect $state = STOP\n"
        f"expect errors = {number}\n" for number, fault in enumerate(FAULTS, 1)))
    for target in run("plcc", "--print-targets").stdout.split():
        program = build("events", EVENTS, "-std=codesys", f"--target={target}", *["--semihosting"] * ("cortex" in target))
        errors = run(PROJECT / "scripts/run-on", target, program, "--scenario", "faults.scn", "--watchdog", "300ms").stderr
        assert "events.st:10: fault: division by zero (DIV_ZERO) in task " in errors, errors
        assert re.search(r"\(WATCHDOG\) in task \S*cycle at code address 0x", errors), errors


def test_faults_and_signals_in_real_time():
    program = build("events", EVENTS, "-std=codesys", DRIVER)
    for how in [signal.SIGINT, signal.SIGTERM]:
        with Controller(program, "--retain", "data", config=BENCH) as plc:
            plc.await_log("output 5")
            assert plc.end(how) == 0
        assert re.findall(r"output (\d+)", plc.log()) == ["5", "6", "0"]
    with Controller(program, "--retain", "data", "--watchdog", "1s", config=BENCH) as plc:
        plc.await_log("output 5")
        plc.tell("expect starts = 3", "expect stops = 2")
        for number, fault in enumerate(FAULTS, 1):
            plc.tell("restart warm")
            plc.await_value("out", "5")
            plc.tell(f"set mishap = {number}")
            plc.await_log(f"({fault})")
            plc.tell(f"expect errors = {number}", "expect $state = STOP")
        assert plc.end() == 3
    assert re.findall(r"output \d+|fault:", plc.log()) == ["output 5", "output 0", "fault:"] * 4
    run(build("once", "PROGRAM p VAR z : INT; END_VAR z := 1 / z; END_PROGRAM"), "--scans", 1000000, status=3)


def test_attach():
    program = build("view", "PROGRAM p VAR n : DINT; copy : DINT; a : ARRAY[1..2] OF INT; END_VAR\n"
                            "copy := n; n := n + 1; END_PROGRAM")
    Path("plain").write_text("precious")
    run(program, "--control", "plain", status=2)
    run(program, "--attach", "absent", status=2)
    assert Path("plain").read_text() == "precious"
    with Controller(program, umask=0) as plc:
        assert stat.S_IMODE(os.stat(plc.socket).st_mode) == 0o600
        assert "another program" in run(program, "--control", plc.socket, status=2).stderr
        plc.tell("force n = -7", "set a[2] = 4 # a comment")
        plc.await_value("copy", "-7")
        assert plc.tell("print N", "print a").stdout == "N = -7\na = [0, 4]\n"
        plc.tell("release n")
        until(lambda: plc.value("n") != "-7")
        assert "<stdin>:2: error: 'scan' is only" in plc.tell("", "scan", "stop", status=2).stderr
        plc.tell("expect $state = RUN", "stop", "expect $state = STOP", "restart cold", "expect a[2] = 0")
    with Process(program, "--control", plc.socket, "--scans", 1) as again:  # The killed one has left its socket.
        assert again.process.wait(30) == 0 and not Path(plc.socket).exists()


def read_trace(path):
    """For each signal's path, its changes as (time, value)."""
    names, changes, scopes, now = {}, {}, [], 0
    for words in (line.split() for line in Path(path).read_text().splitlines()):
        if words[0] == "$scope":
            scopes.append(words[2])
        elif words[0] == "$upscope":
            scopes.pop()
        elif words[0] == "$var":
            names[words[3]] = ".".join([*scopes, words[4]])
        elif words[0][0] == "#":
            now = int(words[0][1:])
        elif words[0][0] != "$":
            value, code = words if len(words) == 2 else (words[0][0], words[0][1:])
            changes.setdefault(names[code], []).append((now, value))
    return changes


def test_trace():
    program = build("wave", "PROGRAM p VAR q AT %QX0.1 : BOOL; n : SINT; r : ARRAY[1..1] OF REAL; s : STRING; END_VAR\n"
                            "q := NOT q; n := n - 1; r[1] := 0.5; s := 'a b'; END_PROGRAM")
    Path("three.scn").write_text("scan 3")
    run(program, "--scenario", "three.scn", "--trace", "wave.vcd")
    changes = read_trace("wave.vcd")
    assert changes["plc.p.q"] == changes["addresses.%QX0.1"] == [(0, "1"), (10000, "0"), (20000, "1")]
    assert changes["plc.p.n"][1] == (10000, "b11111110")
    assert (changes["plc.p.r(1)"], changes["plc.p.s"]) == ([(0, "r0.5")], [(0, "sa\\040b")])
    run(program, "--scans", 20, "--cycle", "1ms", "--trace", "wave.vcd", "--watchdog", "1m")
    assert len(read_trace("wave.vcd")["plc.p.n"]) == 20
    assert "cannot write the trace" in run(program, "--scans", 1, "--trace", "absent/x.vcd", status=2).stderr


def test_gpio():
    program = build("pins.t200", "! E 0,0 = M 0,0\n!PE\n!PB IB 16\n! M 126,02 = M 0,1\n!IBE\n", compile_c(INPUTS / "gpio_chip.c"))
    Path("chip").touch()
    config = """
        [gpio]
        chip = chip
        output 1 = A 0,0 .. A 0,1
        output 4 active-low = A 1,0
        input 11 pull-up = E 0,0 .. E 0,1
        interrupt 30 = 16
        [safe]
        A 1,0 = 1
    """
    with Controller(program, config=config) as plc:
        assert plc.log().startswith("levels 10\nflags 8 for 3\nflags a for 4\nflags 104 for 18\nflags 14 for 20\n")
        plc.tell("set A 0,0 = 1")
        plc.await_value("M 0,0", "TRUE")
        plc.tell("expect E 0,1 = 0", "expect M 0,1 = 0", "set A 0,1 = 1")
        plc.await_value("M 0,1", "TRUE")
        assert plc.end() == 0
    assert plc.log().endswith("levels 10\n")


def test_example_driver():
    folder = PROJECT / "examples/driver"
    run("plcc", folder / "heater.st", compile_c(folder / "simulated_tank.c"), "-o", "heater")
    with Controller("./heater", "--config", folder / "heater.conf", "--cycle", "1ms") as plc:
        plc.await_value("is_warm", "TRUE")


main(globals())
