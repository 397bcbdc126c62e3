"""What a T200 program means, written from docs/t200.md with unbounded integers and nothing of the compiler.

An instruction is (operator, modifier, operand, values). The operator may end in "(", or be a command such as "=SPM",
whose operand is a number or a block. An address is (letters, group, channel), and a constant is (letters, value).
"""

import operator
from collections import defaultdict

CARRY, OVERFLOW, ARI, MODE = (("M", 127, channel) for channel in (0, 1, 4, 15))
AUXILIARY = {16: ("MW", 4097, 6), 32: ("MD", 4097, 6)}
LOGIC = {"&": operator.and_, "/": operator.or_, "XO": operator.xor}
COMPARISONS = {">": operator.gt, ">=": operator.ge, "=?": operator.eq, "<": operator.lt, "<=": operator.le,
               "<>": operator.ne}
UNIT_MS = {1: 10, 2: 100, 3: 1000}


def width(operand):
    letters = operand[0].rstrip("'")
    return 32 if letters[-1] == "D" else 16 if letters[-1] in "WHI" or letters == "#Z" else 1


def signed(value, bits):
    return value & 1 if bits == 1 else (value + 2**(bits - 1)) % 2**bits - 2**(bits - 1)


def cells(address):
    """The bits of memory under an address, the lowest first."""
    letters, group, channel = address
    bits = width(address)
    if letters.endswith("'"):
        memory = "M'" if letters[0] == "M" else "coupler"
    else:
        memory = letters.replace("D", "W")
    first = channel if bits == 1 else 16 * channel
    return [(memory, group, first + bit) for bit in range(bits)]


def calculate(sign, left, right, bits, wraps):
    """Returns the result, and the flags and words that the operation writes."""
    top, modulus = 2**(bits - 1) - 1, 2**bits
    written = {}
    carry = overflow = 0
    if sign == "+":
        true = left + right
        carry, overflow = left % modulus + right % modulus >= modulus, not -top - 1 <= true <= top
    elif sign == "-":
        true = left - right
        carry, overflow = left % modulus < right % modulus, left % (top + 1) < right % (top + 1)
    elif sign == "*":
        true = left * right
        if wraps:
            written[AUXILIARY[bits]] = true >> bits
    elif right == 0:
        true, written[AUXILIARY[bits]] = -modulus if left < 0 else modulus, 0
    else:
        true = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
        written[AUXILIARY[bits]] = left - true * right
    if abs(true) > top:
        written[ARI] = 1
    if wraps:
        written.update({CARRY: int(carry), OVERFLOW: int(overflow)})
    return signed(true, bits) if wraps and sign != ":" else max(-top, min(top, true)), written


class Machine:
    def __init__(self, blocks, tick_ms):
        """`blocks` has the instructions of "main", ("AB", 3), ("TB", 0) and so on."""
        self.blocks, self.tick_ms = blocks, tick_ms
        self.memory = defaultdict(int)
        self.now = 0
        self.raised = set()
        self.presets, self.edges = {}, defaultdict(int)
        self.last_run, self.fraction = {}, defaultdict(int)  # A timer runs while it is in last_run.
        self.units = defaultdict(lambda: 100)
        for code in blocks.values():
            for _, _, operand, values in code:
                if len(values) == 2:
                    self.units[operand] = UNIT_MS[values[0][1]]

    def read(self, operand):
        if operand[0][0] == "#":
            return signed(operand[1], width(operand))
        return signed(sum(self.memory[cell] << bit for bit, cell in enumerate(cells(operand))), width(operand))

    def write(self, address, value):
        for bit, cell in enumerate(cells(address)):
            self.memory[cell] = value >> bit & 1

    def combine(self, sign, left, right):
        """Results are (value, bits)."""
        if sign == "!":
            return right
        assert left[1] == right[1]
        if sign in LOGIC:
            return LOGIC[sign](left[0], right[0]), left[1]
        if sign in COMPARISONS:
            return int(COMPARISONS[sign](left[0], right[0])), 1
        result, written = calculate(sign, left[0], right[0], left[1], self.read(MODE))
        for address, value in written.items():
            self.write(address, value)
        return result, left[1]

    def run_timer(self, timer, actual, condition):
        if condition and timer in self.last_run:
            whole, self.fraction[timer] = divmod(self.fraction[timer] + self.now - self.last_run[timer],
                                                 self.units[timer])
            self.write(actual, min(self.read(actual) + whole, 32767))
        else:
            self.fraction[timer] = 0
            self.write(actual, 0)
        self.last_run[timer] = self.now
        if not condition:
            del self.last_run[timer]

    def assign_element(self, modifier, target, values, value):
        element, actual = (target[0][0], *target[1:]), (target[0][0] + "I", *target[1:])
        if values and not value:
            return
        if values:
            self.presets[element] = self.read(values[-1])
        elif target == actual:
            self.write(actual, value)
            self.fraction[element] = 0
        elif modifier == "R":
            self.write(actual, 0 if value else self.read(actual))
        elif target[0] == "T":
            self.run_timer(element, actual, value)
        else:
            self.write(actual, min(self.read(actual) % 65536 + (value > self.edges[element]), 65535))
            self.edges[element] = value
        if element not in self.presets:
            self.write(element, 0)
        elif element[0] == "T":
            self.write(element, element in self.last_run and self.read(actual) >= self.presets[element])
        else:
            self.write(element, self.read(actual) % 65536 >= self.presets[element] % 65536)

    def enter_step(self, chain, step):
        for other in range(16):
            self.write(("S", chain, other), other == step)

    def assign(self, modifier, target, values, value):
        if target[0] in ("T", "TI", "Z", "ZI"):
            self.assign_element(modifier, target, values, value)
        elif target[0] == "S":
            if value:
                self.enter_step(*target[1:])
        elif modifier not in ("S", "R"):
            self.write(target, value)
        elif value:
            self.write(target, modifier == "S")

    def call(self, block):
        if block != ("FB", "ISCH"):
            self.run(block)
            return
        for chain in range(256):
            self.enter_step(chain, 0)

    def run(self, block):
        code, position, result, brackets = self.blocks[block], 0, None, []

        def modified(value, bits):
            return signed({"N": ~value, "-": -value}.get(modifier, value), bits)

        while position < len(code):
            sign, modifier, operand, values = code[position]
            position += 1
            holds = sign[0] == "!" or sign[0] == "=" and modified(*result)
            if sign[1:] == "PE" and holds:
                return
            if sign[1:] == "SPM" and holds:
                position = code.index(("!MR", "", operand, ()))
            elif sign == "=MA" and not holds:
                position = code.index(("!ME", "", operand, ()), position)
            elif sign[1:] == "BA" and holds:
                self.call(operand)
            elif sign == "=":
                self.assign(modifier, operand, values, modified(*result))
            elif sign == ")":
                result = self.combine(*brackets.pop(), result)
            elif sign != "NOP" and not sign[1:].isalpha() or sign == "XO":
                value = modified(self.read(operand), width(operand)), width(operand)
                if sign.endswith("("):
                    brackets.append((sign[:-1], result))
                result = value if sign.endswith("(") else self.combine(sign, result, value)

    def tick(self):
        for channel, value in {2: 1, 3: self.now == 0, 4: 1, 5: self.now % 20 >= 10, 6: self.now % 100 >= 50,
                               7: self.now % 1000 >= 500}.items():
            self.write(("M", 126, channel), value)
        timed = [("TB", number) for number in range(3) if self.now % (10 << number) == 0]
        for block in [*timed, *sorted(self.raised), "main"]:
            if block in self.blocks:
                self.run(block)
        self.raised.clear()
        self.now += self.tick_ms
