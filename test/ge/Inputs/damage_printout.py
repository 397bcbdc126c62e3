"""Damages a printout in many ways. Each must be an error in the right place, and leave no output."""

import re
import subprocess
import sys
from pathlib import Path

TEXT = Path(sys.argv[1]).read_text()


def check(text, message, place=None):
    Path("damaged.txt").write_text(text)
    done = subprocess.run(["plcc", "-emit-mnemonics", "damaged.txt", "-o", "list"], stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and not Path("list").exists(), (message, done)
    assert re.search(f":{place or '[0-9:]+'}: error: .*{re.escape(message)}", done.stderr), (message, place, done.stderr)


def change(old, new, message, culprit=None):
    """`culprit` is the part of the new text at which the error points."""
    assert old in TEXT, old
    before = TEXT[:TEXT.index(old)] + new[:new.index(culprit or "")]
    place = f"{before.count(chr(10)) + 1}:{len(before) - before.rindex(chr(10))}" if culprit else None
    check(TEXT.replace(old, new, 1), message, place)


subprocess.run(["plcc", "-fsyntax-only", sys.argv[1]], check=True)
change("|HI-FLT  LO-FLT", "|HI-FLT  LO-FLX", "rung 5: unknown nickname 'LO-FLX'", "LO-FLX")
change("|HI-FLT  LO-FLT", "|HI-FLT        ", "rung 5: ")
change("+--] [--+--] [--", "+--] [--+--]?[--", "rung 5: ", "--]?[--")
change("+--] [--+--] [--", "+--] [--+--]^[--", "rung 5: ", "--]^[--")
change("+--] [--+--] [--", "+--] [--+       ", "rung 5: ")
change("| PUMP  |", "| PUMP   ", "rung 5: ")
change("+ TMR +", "+ TMX +", "rung 6: the 90-30 has no function")
change("|0.10s|", "|     |", "rung 6: this timer shows no time base")
change("|0.10s|", "|1.00s|", "rung 6: a 90-30 timer's time base", "1.00s")
change("+00030", "+0003O", "rung 6: ")
change("+00030", "+99999", "rung 6: +99999 lies outside INT", "+99999")
change("-+PV   |", "-+PX   |", "rung 6: TMR has no pin PX")
change("%R0001\n", "\n", "rung 6: this box needs the address of its control block")
change("START OF LD  PROGRAM", "START OF SFC PROGRAM", "written in SFC", "SFC")
change("%I0002        LO-FLT", "%I0002        HI-FLT", "stands for another address already", "HI-FLT")
change("Page     3", "Page     4", "page 3 of the printout is missing")
change("| << RUNG 5", "|\n|" + "\n|" * 1001 + "\n| << RUNG 55 >>\n| << RUNG 5", "rung 55: ")

logic = range(TEXT.index("START OF PROGRAM LOGIC") + 40, TEXT.index("END OF PROGRAM LOGIC"), 97)
for end in logic:
    check(TEXT[:end], "the printout is cut short")
