"""Checks that each instruction of a listing has the bytes that the executable has at that address."""

import re
import subprocess
import sys

memory = {}
dump = subprocess.check_output(["llvm-objdump", "-s", "-j", ".text", sys.argv[2]], text=True, errors="replace")
for address, data in re.findall(r"^ ([0-9a-f]+) ([0-9a-f ]{35})", dump, re.MULTILINE):
    memory.update(enumerate(bytes.fromhex(data), int(address, 16)))
rows = re.findall(r"^ +([0-9a-f]{8})  ((?:[0-9a-f]{2} )+)", open(sys.argv[1]).read(), re.MULTILINE)
assert len(rows) > 5
for address, data in rows:
    for at, byte in enumerate(bytes.fromhex(data), int(address, 16)):
        assert memory[at] == byte, address
