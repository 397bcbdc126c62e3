"""Writes a long instruction list, and a scenario with the result worked out here."""

import sys

STEPS = 900
lines = ["FUNCTION walk : UDINT", "VAR_INPUT rounds : INT; END_VAR", "VAR sum : UDINT := 7; END_VAR", "again:"]
for step in range(STEPS):
    lines += ["LD sum", "MUL 3", f"ADD {step}", "ST sum"]
    if step == 100:
        lines += ["LD rounds", "EQ 2", "JMPC skip"]
    if step == 700:
        lines += ["skip:", "LD sum", "ST walk", "LD rounds", "EQ 1", "RETC"]
lines += ["LD rounds", "SUB 1", "ST rounds", "JMP again", "END_FUNCTION",
          "PROGRAM main VAR result : UDINT; END_VAR result := walk(3); END_PROGRAM", ""]

total = 7
for step in [*range(STEPS), *range(101), *range(701, STEPS), *range(701)]:
    total = (total * 3 + step) % 2**32
with open(sys.argv[1], "w") as program, open(sys.argv[2], "w") as scenario:
    program.write("\n".join(lines))
    scenario.write(f"scan\nexpect result = {total}\n")
