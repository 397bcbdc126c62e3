"""Starts a fuzz target's corpus from the tests: seed.py TARGET FOLDER."""

import re
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
OPTIONS = {"-std=codesys": "codesys", "-std=openpcs": "openpcs", "-std=iec": "strict", "-ftrapv": "trapv"}


def frontends():
    for scenario in sorted(TESTS.glob("cases/*/*.scn")):
        words = [word for option, word in OPTIONS.items() if re.search(f"# flags:.*{option}", scenario.read_text())]
        for program in scenario.parent.glob(f"{scenario.stem}.*"):
            if program != scenario:
                yield f"{'-'.join(['p', *words])}{program.suffix}\n".encode() + program.read_bytes()
    for folder in (TESTS / "iec", TESTS / "openpcs", TESTS.parent / "examples"):
        for program in sorted(folder.rglob("*")):
            if program.suffix in (".st", ".il", ".poe", ".awl", ".t200", ".ge30", ".ge70"):
                yield f"{program.parent.name}{program.suffix}\n".encode() + program.read_bytes()


def main(target, folder):
    for number, seed in enumerate({"frontends": frontends}.get(target, list)()):
        Path(folder, f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    main(*sys.argv[1:])
