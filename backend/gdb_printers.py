"""Makes gdb print times, strings and small integers as IEC 61131-3 writes them. plcc -g puts this into each program."""

import datetime
import importlib
import re
from typing import Any, Optional

gdb: Any = importlib.import_module("gdb")
PLC_UNITS = (("d", 86400 * 10**9), ("h", 3600 * 10**9), ("m", 60 * 10**9), ("s", 10**9), ("ms", 10**6), ("us", 1000),
             ("ns", 1))


class PlcText:
    def __init__(self, text: str) -> None:
        self.text = text

    def to_string(self) -> str:
        return self.text


def plc_duration(ns: int) -> str:
    text, rest = "", abs(ns)
    for unit, size in PLC_UNITS:
        count, rest = divmod(rest, size)
        text += f"{count}{unit}" if count else ""
    return "T#" + "-" * (ns < 0) + (text or "0s")


def plc_time(kind: str, ns: int) -> str:
    if kind == "duration":
        return plc_duration(ns)
    seconds, fraction = divmod(ns, 10**9)
    moment = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=seconds)
    clock = f"{moment.time()}" + f".{fraction:09}".rstrip("0").rstrip(".")
    return {"date": f"D#{moment.date()}", "time of day": f"TOD#{clock}"}.get(kind, f"DT#{moment.date()}-{clock}")


def plc_string(value: Any) -> str:
    characters = value["text"]
    character = characters.type.target().strip_typedefs()
    low, high = characters.type.range()
    codes = [int(characters[index]) for index in range(low, high + 1)]
    codes = codes[:int(value["length"])] if len(value.type.fields()) > 1 else codes[:(codes + [0]).index(0)]
    data = b"".join(code.to_bytes(character.sizeof, "little") for code in codes)
    quote, charset = ('"', "utf-16-le") if character.sizeof > 1 else ("'", character.name.split()[0])
    text = data.decode(charset, "replace").replace("$", "$$").replace(quote, "$" + quote).replace("\n", "$N")
    return quote + re.sub("[\0-\37]", lambda found: f"${ord(found[0]):0{2 * character.sizeof}X}", text) + quote


def plc_printer(value: Any) -> Optional[PlcText]:
    name = value.type.strip_typedefs().name or ""
    time = re.fullmatch(r"(.*) in units of (\d+) ns", name)
    try:
        if time:
            return PlcText(plc_time(time[1], int(value) * int(time[2])))
        if name == "8-bit integer":
            return PlcText(str(int(value)))
        if value.type.code == gdb.TYPE_CODE_ARRAY and value.type.target().strip_typedefs().name == "8-bit integer":
            low, high = value.type.range()
            last = min(high, low + (gdb.parameter("print elements") or high - low + 1) - 1)
            return PlcText("{" + ", ".join(str(int(value[i])) for i in range(low, last + 1)) + "..." * (last < high) + "}")
        if re.fullmatch(r"W?STRING\[\d+\]", name):
            return PlcText(plc_string(value))
    except (gdb.error, OverflowError):
        pass  # gdb's own way serves for a value that is optimised out, or beyond the calendar.
    return None


(gdb.current_objfile() or gdb).pretty_printers.append(plc_printer)
