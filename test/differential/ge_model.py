"""What GE Series 90 instructions do, written from docs/ge.md and with no eye on speed.

An operand is an int or float (a constant), a Ref, or a Wire. A function takes the controller and a Call. It returns its
first output, and leaves further ones in call.flows.
"""

import math
import operator
import struct
from collections import defaultdict, namedtuple
from fractions import Fraction

Ref = namedtuple("Ref", "table number is_indirect", defaults=[False])
Wire = namedtuple("Wire", "")

DISCRETE = ("I", "Q", "M", "T", "G")
WIDTHS = {"BIT": 1, "BYTE": 8, "INT": 16, "UINT": 16, "WORD": 16, "BCD4": 16, "DINT": 32, "DWORD": 32, "BCD8": 32,
          "REAL": 32}
REGISTER_COUNT_70 = 16384
TICK_MS = 10


def limits(type_):
    width = WIDTHS[type_]
    return (-(1 << width - 1), (1 << width - 1) - 1) if type_ in ("INT", "DINT") else (0, (1 << width) - 1)


def clamp(value, type_):
    low, high = limits(type_)
    return max(low, min(high, value))


def single(value):
    try:
        return struct.unpack("<f", struct.pack("<f", value))[0]
    except OverflowError:
        return math.copysign(math.inf, value)


def encode(value, type_):
    if type_ == "REAL":
        value = 0xFFFFFFFF if math.isnan(value) else struct.unpack("<I", struct.pack("<f", value))[0]
    return [value >> bit & 1 for bit in range(WIDTHS[type_])]


def decode(bits, type_):
    value = sum(bit << index for index, bit in enumerate(bits))
    if type_ == "REAL":
        return struct.unpack("<f", struct.pack("<I", value))[0]
    return value - (bits[-1] << len(bits)) if type_ in ("INT", "DINT") else value


class Controller:
    """Every table is a row of bits."""

    def __init__(self, is_70):
        self.is_70 = is_70
        self.bits = defaultdict(int)
        self.changed = defaultdict(int)
        self.forced = set()
        self.wire = []
        self.zone_has_power = True
        self.elapsed_ms = 0

    def cells(self, ref, count, skip=0):
        first = (ref.number - 1) * (1 if ref.table in DISCRETE else 16) + skip
        return [(ref.table, first + index) for index in range(count)]

    def get(self, operand, count, type_="WORD", skip=0):
        if isinstance(operand, Wire):
            return self.wire[skip:skip + count]
        if isinstance(operand, Ref):
            return [self.bits[cell] for cell in self.cells(operand, count, skip)]
        pattern = encode(operand, "WORD" if type_ == "BIT" else type_)
        return [pattern[index % len(pattern)] for index in range(skip, skip + count)]

    def put(self, operand, bits, skip=0):
        if isinstance(operand, Wire):
            self.new_wire = list(bits)
            return
        for cell, bit in zip(self.cells(operand, len(bits), skip), bits):
            bit = self.bits[cell] if cell in self.forced else int(bit)
            self.changed[cell] = bit != self.bits[cell]
            self.bits[cell] = bit

    def read(self, operand, type_, index=0):
        return decode(self.get(operand, WIDTHS[type_], type_, index * WIDTHS[type_]), type_)

    def write(self, operand, type_, value, index=0):
        if operand is not None:
            self.put(operand, encode(value, type_), index * WIDTHS[type_])


class Call:
    def __init__(self, name, type_, length, operands, flows, enable):
        self.name, self.type, self.length, self.flows, self.enable = name, type_, length, flows, enable
        self.operands = operands
        self.width = WIDTHS.get(type_, 1)
        self.size = self.width * length

    def __getitem__(self, parameter):
        return self.operands.get(parameter)


# ---- Numbers

def quotient(left, right):
    return int(Fraction(left, right))


def real_arithmetic(plc, call, left, right):
    if call.name != "DIV":
        result = {"ADD": operator.add, "SUB": operator.sub, "MUL": operator.mul}[call.name](left, right)
    elif right == 0:
        result = left * math.copysign(math.inf, right)
    else:
        result = left / right
    result = single(result)
    plc.write(call["Q"], "REAL", result)
    may_be_infinite = (math.isinf(left) or math.isinf(right)) and (plc.is_70 or call.name != "DIV")
    return not math.isnan(result) and (may_be_infinite or not math.isinf(result))


def arithmetic(plc, call):
    first, second, result = {("MUL", "MIXED"): ("INT", "INT", "DINT"), ("DIV", "MIXED"): ("DINT", "INT", "INT")}.get(
        (call.name, call.type), [call.type] * 3)
    left, right = plc.read(call["I1"], first), plc.read(call["I2"], second)
    if result == "REAL":
        return real_arithmetic(plc, call, left, right)
    if right == 0 and call.name in ("DIV", "MOD"):
        if call.name == "DIV":
            plc.write(call["Q"], result, limits(result)[left >= 0])
        return False
    exact = {"ADD": operator.add, "SUB": operator.sub, "MUL": operator.mul, "DIV": quotient,
             "MOD": lambda a, b: a - quotient(a, b) * b}[call.name](left, right)
    plc.write(call["Q"], result, exact if result == "UINT" else clamp(exact, result))
    return exact == clamp(exact, result)


def square_root(plc, call):
    value = plc.read(call["IN"], call.type)
    if call.type == "REAL":
        plc.write(call["Q"], "REAL", single(math.sqrt(value)) if value >= 0 else math.nan)
    elif value >= 0:
        plc.write(call["Q"], call.type, math.isqrt(value))
    return value >= 0


def absolute(plc, call):
    value = abs(plc.read(call["IN"], call.type))
    result = value if call.type == "REAL" else clamp(value, call.type)
    plc.write(call["Q"], call.type, result)
    return result == value


def relation(plc, call):
    left, right = plc.read(call["I1"], call.type), plc.read(call["I2"], call.type)
    is_ok = left == left and right == right
    if call.name == "CMP":
        call.flows.update(LT=left < right, EQ=left == right, GT=left > right)
        return is_ok
    call.flows["Q"] = is_ok and getattr(operator, call.name.lower())(left, right)
    return is_ok if plc.is_70 else call.flows["Q"]


def in_range(plc, call):
    low, high = sorted(plc.read(call[name], call.type) for name in ("L1", "L2"))
    return low <= plc.read(call["IN"], call.type) <= high


def convert(plc, call):
    how, target = call.name.split("_")
    value = plc.read(call["IN"], call.type)
    if call.type.startswith("BCD"):
        digits = f"{value:x}"
        value = int(digits) if digits.isdigit() else math.nan
    if value != value:
        if target == "REAL" and not plc.is_70:
            plc.write(call["Q"], target, value)
        return False
    if target.startswith("BCD"):
        if not 0 <= value < 10 ** int(target[3]):
            return False
        value = int(str(value), 16)
    elif call.type == "REAL" and not math.isinf(value):
        away = int(Fraction(value) + Fraction(1 if value > 0 else -1, 2))
        value = int(value) if how == "TRUN" else round(value) if plc.is_70 else away
    plc.write(call["Q"], target, single(value) if target == "REAL" else clamp(value, target))
    return target == "REAL" or clamp(value, target) == value


# ---- Bit strings

def string(plc, call, parameter):
    return plc.get(call[parameter], call.size, call.type)


def logic(plc, call):
    combine = {"AND": operator.and_, "OR": operator.or_, "XOR": operator.xor, "NOT": lambda a, b: 1 - a}[call.name]
    second = string(plc, call, "I1" if call.name == "NOT" else "I2")
    plc.put(call["Q"], list(map(combine, string(plc, call, "I1"), second)))
    return True


def shift(plc, call):
    bits, count = string(plc, call, "IN"), plc.read(call["N"], "INT")
    is_rotation = call.name.startswith("RO")
    is_ok = (0 if is_rotation and not plc.is_70 else 1) <= count <= call.size
    if not is_ok and (plc.is_70 or is_rotation):
        return False
    order = 1 if call.name.endswith("R") else -1
    bits, call.flows["B2"] = bits[::order], call.flows.get("B1")
    for _ in range(min(count, call.size + 1)):
        call.flows["B2"] = bits.pop(0)
        bits.append(call.flows["B2"] if is_rotation else call.flows["B1"])
    plc.put(call["Q"], bits[::order])
    return is_ok or count > 0


def single_bit(plc, call):
    number = plc.read(call["BIT"], "INT")
    is_inside = 1 <= number <= call.size
    if call.name == "BTST":
        call.flows["Q"] = is_inside and string(plc, call, "IN")[number - 1]
        return plc.is_70 or call.flows["Q"]
    if is_inside:
        plc.put(call["IN"], [call.name == "BSET"], number - 1)
    return is_inside


def bit_position(plc, call):
    bits = string(plc, call, "IN")
    call.flows["Q"] = 1 in bits
    plc.write(call["POS"], "INT", bits.index(1) + 1 if 1 in bits else 0)
    return True


def masked_compare(plc, call):
    first, second, mask = (string(plc, call, name) for name in ("I1", "I2", "M"))
    given = plc.read(call["BIT"], "UINT")
    start = 0 if given >= call.size else max(given - plc.is_70, 0)
    found = next((bit for bit in range(start, call.size) if first[bit] != second[bit] and not mask[bit]), None)
    call.flows["MC"] = found is not None
    if found is not None:
        plc.put(call["M"], [1], found)
    if call["Q"] != call["M"]:
        plc.put(call["Q"], string(plc, call, "M"))
    plc.write(call["BN"], "UINT", call.size if found is None else found + 1)
    return plc.is_70 or call.flows["MC"]


# ---- Moves

def move(plc, call):
    source, target = call["IN"], call["Q"]
    copies_edges = all(isinstance(end, Ref) and end.table in DISCRETE for end in (source, target))
    edges = [plc.changed[cell] for cell in plc.cells(source, call.size)] if copies_edges else []
    plc.put(target, string(plc, call, "IN"))
    if edges:
        plc.changed.update(zip(plc.cells(target, call.size), edges))
    return True


def block_move(plc, call):
    for index in range(7):
        plc.write(call["Q"], call.type, call[f"IN{index + 1}"], index)
    return True


def block_clear(plc, call):
    plc.put(call["IN"], [0] * call.size)
    plc.changed.update(dict.fromkeys(plc.cells(call["IN"], call.size), False))
    return True


def swap(plc, call):
    bits = string(plc, call, "IN")
    plc.put(call["Q"], [bits[index ^ call.width // 2] for index in range(call.size)])
    return True


def shift_register(plc, call):
    moved = (call["N"] or 1) * call.width
    if call.flows["R"]:
        plc.put(call["ST"], [0] * call.size)
    elif call.enable:
        bits = plc.get(call["IN"], moved, call.type) + string(plc, call, "ST")
        plc.put(call["ST"], bits[:call.size])
        plc.put(call["Q"], bits[call.size:])
    return call.enable and (plc.is_70 or not call.flows["R"])


def sequencer(plc, call):
    block = call["ADDR"]
    step = plc.read(block, "INT")
    if call.flows["R"]:
        step = plc.read(call["STEP"], "INT")
        step = step if 1 <= step <= call.length else 1
        plc.put(call["ST"], [number == step for number in range(1, call.length + 1)])
    elif call.enable and plc.read(block, "INT", 2) >= 0:
        if 1 <= step <= call.length:
            plc.put(call["ST"], [0], step - 1)
        step += 1 if call.flows["DIR"] else -1
        step = step if 1 <= step <= call.length else 1 if call.flows["DIR"] else call.length
        plc.put(call["ST"], [1], step - 1)
    plc.write(block, "INT", step)
    plc.write(block, "WORD", call.enable << 15, 2)
    return call.enable


def array_move(plc, call):
    source, target, count = (plc.read(call[name], "INT") for name in ("SNX", "DNX", "N"))
    if min(source, target, count) < 1 or max(source, target) + count - 1 > call.length:
        return False
    plc.put(call["DS"], plc.get(call["SR"], count * call.width, skip=(source - 1) * call.width), (target - 1) * call.width)
    return True


def search(plc, call):
    start, wanted = plc.read(call["NXIN"], "INT"), plc.read(call["IN"], call.type)
    holds = getattr(operator, call.name[-2:].lower())
    found = next((index + 1 for index in range(start if 0 <= start < call.length else 0, call.length)
                  if holds(plc.read(call["AR"], call.type, index), wanted)), 0)
    plc.write(call["NXOUT"], "INT", found)
    return found > 0


def sort(plc, call):
    pairs = sorted((plc.read(call["IN"], call.type, index), index + 1) for index in range(call.length))
    plc.put(call["IN"], [bit for value, _ in pairs for bit in encode(value, call.type)])
    plc.put(call["Q"], [bit for _, position in pairs for bit in encode(position, "INT")])
    return True


def table(plc, call):
    pointer, is_read = plc.read(call["PTR"], "UINT"), call.name.endswith("RD")
    value = None if is_read else plc.read(call["IN"], call.type)
    if call.name.startswith("TBL"):
        is_ok, index = True, pointer if pointer < call.length else 0
        pointer = index + 1
        call.flows["EM"] = call.flows["FL"] = pointer == call.length
    else:
        is_ok = 1 <= pointer <= call.length if is_read else pointer < call.length
        index = {"LIFORD": pointer - 1, "FIFORD": 0}.get(call.name, pointer)
        pointer += is_ok * (-1 if is_read else 1)
        call.flows.update(EM=pointer == 0, FL=pointer >= call.length)
    if not is_ok:
        return False
    plc.write(call["PTR"], "UINT", pointer)
    if not is_read:
        plc.write(call["TB"], call.type, value, index)
        return True
    value = plc.read(call["TB"], call.type, index)
    if call.name == "FIFORD":
        plc.put(call["TB"], plc.get(call["TB"], pointer * call.width, skip=call.width))
    plc.write(call["Q"], call.type, value)
    return True


# ---- Timers and counters. Their control words are not compared, so `state` holds what these would.

def timer(plc, call):
    state, preset, reset = call["state"], plc.read(call["PV"], "INT"), call.flows.get("R", False)
    is_off_delay = call.name == "OFDT"
    if is_off_delay:
        clears, runs = call.enable, not call.enable and state["is_on"] and (plc.is_70 or plc.zone_has_power)
    else:
        clears = reset if call.name == "ONDTR" else not call.enable
        runs = call.enable and not clears
    current = 0 if clears else plc.read(call["ADDR"], "INT")
    units, state["remainder"] = divmod(0 if clears else state["remainder"] + runs * plc.elapsed_ms, call["base"])
    current = clamp(current + units, "INT")
    if not is_off_delay:
        state["is_on"] = not clears and current >= preset
    elif call.enable or state["is_on"]:
        state["is_on"] = current < preset
        current = min(current, max(preset, 0))
    plc.write(call["ADDR"], "INT", current)
    plc.write(call["CV"], "INT", current)
    return state["is_on"] and plc.zone_has_power


def counter(plc, call):
    state, preset, counts_up = call["state"], plc.read(call["PV"], "INT"), call.name == "UPCTR"
    current = plc.read(call["ADDR"], "INT")
    if call.flows["R"]:
        current = 0 if counts_up else preset
    elif call.enable and not state["is_on"]:
        current = clamp(current + (1 if counts_up else -1), "INT")
    state["is_on"] = call.enable
    plc.write(call["ADDR"], "INT", current)
    plc.write(call["CV"], "INT", current)
    return plc.zone_has_power and not call.flows["R"] and (current >= preset if counts_up else current <= 0)


RUN_WITHOUT_POWER = (timer, counter, shift_register, sequencer)
