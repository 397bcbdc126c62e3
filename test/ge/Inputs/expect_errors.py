"""Checks that plcc reports exactly the errors that a list's `; error:` comments name, each on its comment's line.

A line of dashes separates programs, which are compiled one by one.
"""

import re
import subprocess
import sys
from pathlib import Path

source, scratch = Path(sys.argv[1]), Path(sys.argv[2] + Path(sys.argv[1]).suffix)
first_line, failures = 0, 0
for program in source.read_text().split("; ----\n"):
    scratch.write_text("\n" * first_line + program)
    wanted = {number: line.split("; error: ")[1] for number, line in enumerate(scratch.read_text().split("\n"), 1)
              if "; error: " in line}
    done = subprocess.run(["plcc", "-fsyntax-only", scratch], stderr=subprocess.PIPE, text=True)
    found = {int(number): text for number, text in re.findall(r":(\d+):\d+: error: (.*)", done.stderr)}
    assert done.returncode == bool(found), done
    for number in sorted({*wanted, *found}):
        if number not in wanted or wanted[number] not in found.get(number, ""):
            print(f"{source}:{number}: expected {wanted.get(number)!r}, found {found.get(number)!r}")
            failures += 1
    first_line += program.count("\n") + 1
sys.exit(failures > 0)
