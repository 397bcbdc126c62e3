"""Checks a JSON memory report against the section headers of its ELF file."""

import json
import subprocess
import sys

report = json.load(open(sys.argv[1]))
text, data, bss = map(int, subprocess.check_output(["llvm-size", sys.argv[2]]).splitlines()[1].split()[:3])
assert (report["flash"], report["ram"]) == (text + data, data + bss), (report, text, data, bss)
for key in "flash", "ram":
    assert report[key] == sum(part[key] for part in report["parts"]), key
assert 0 < sum(pou["code"] for pou in report["pous"]) < report["flash"]
assert report["stack"] == max(task["stack"] for task in report["tasks"])
for task in report["tasks"]:
    assert task["stack"] == sum(frame["bytes"] for frame in task["chain"]), task
