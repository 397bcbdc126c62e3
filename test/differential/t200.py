"""Writes random T200 programs, with scenarios that expect what t200_model.py computes."""

import random

import t200_model as model

EXTENSION = ".t200"
SLOTS = [0, 7, 10, 59, 100, 238, 498]  # 100 * line + slot.
GROUPS = {"M": [0, 123], "MW": [0, 3135], "M'": [0, 1, 2, 383], "A'": [0, 1, 2047], "S": [0, 255], "T": [0, 3, 15]}
CLASSES = {  # The letters, the groups and the channels, by width.
    1: [("E", SLOTS, [0, 31]), ("A", SLOTS, [0, 31]), ("M", GROUPS["M"], [0, 1, 2, 15]),
        ("M'", GROUPS["M'"], [0, 15, 16, 31]), ("E'", GROUPS["A'"], [0, 15]), ("A'", GROUPS["A'"], [0, 15]),
        ("S", GROUPS["S"], [0, 1, 15]), ("T", GROUPS["T"], [15]), ("Z", GROUPS["T"], [0]), ("M", [127], [0, 1, 4])],
    16: [("EW", SLOTS, [0, 7]), ("AW", SLOTS, [0, 7]), ("MW", GROUPS["MW"], [0, 1, 14, 15]), ("MW'", [1, 383], [0, 1]),
         ("EW'", [1, 2047], [0]), ("AW'", [1, 2047], [0]), ("TI", GROUPS["T"], [15]), ("ZI", GROUPS["T"], [0]),
         ("MW", [4097], [6, 7])],
    32: [("ED", SLOTS, [0, 6]), ("AD", SLOTS, [0, 6]), ("MD", GROUPS["MW"], [0, 14]), ("MD'", [1, 383], [0])],
}
ADDRESSES = [(letters, group, channel) for classes in CLASSES.values() for letters, groups, channels in classes
             for group in groups for channel in channels]
# The modifiers of each operator on words. Bits take the first five, without the minus.
FORMS = {"&": "N-", "/": "N-", "XO": "", "&(": "N", "/(": "N", "+": "", "-": "", "*": "-", ":": "-", "+(": "", "-(": "",
         "*(": "-", ":(": "-"}


def is_io(address):
    return address[0] in ("E", "A", "EW", "AW", "ED", "AD")


def is_input(address):
    return address[0][0] == "E"


def spell(address):
    letters, group, channel = address
    place = f"{group // 100}.{group % 100:02}" if is_io(address) else group
    return f"{letters} {place},{channel:02}"


def edge_value(pick, bits):
    edge = pick.choice([0, 2**(bits - 1), 2**(bits - 2), -2**(bits - 2), 2**(bits // 2)]) + pick.randint(-2, 2)
    return model.signed(pick.choice([edge, pick.randint(-9, 9), pick.randint(-300, 300), pick.getrandbits(bits)]), bits)


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.writes_mode = self.random.random() < 0.5
        self.bases = {("T", group, 15): self.random.randint(1 if group < 4 else 2, 3) for group in GROUPS["T"]}
        self.labels = self.random.sample(range(256), 256)
        self.blocks, self.code = {}, []

    def emit(self, sign, modifier="", operand=None, values=()):
        self.code.append((sign, modifier, operand, values))

    def address(self, bits):
        letters, groups, channels = self.random.choice(CLASSES[bits])
        return letters, self.random.choice(groups), self.random.choice(channels)

    def source(self, bits):
        pick = self.random
        if pick.random() < 0.75:
            return self.address(bits)
        if bits == 1:
            return pick.choice([("#B", pick.randint(0, 1)), ("M", 126, pick.randint(0, 7))])
        value = edge_value(pick, bits)
        if bits == 32:
            return "#D", max(value, 1 - 2**31)
        return ("#H", value % 65536) if value == -32768 or pick.random() < 0.2 else ("#W", value)

    def modifier(self, letters, bits):
        return self.random.choice(["", "", *(letter for letter in letters if bits > 1 or letter != "-")])

    def query(self, sign, modifiers, wanted, depth=0, on_words=0):
        """An operator and what follows it, up to a result of `wanted` bits."""
        pick = self.random
        bits = pick.choice([1, 1, 16, 16, 32]) if wanted == 1 and on_words < 4 else wanted
        self.emit(sign, self.modifier(modifiers, bits), self.source(bits))
        if sign.endswith("("):
            depth, on_words = depth + 1, on_words + (bits > 1)
        self.links(bits, depth, on_words)
        if bits != wanted:
            self.emit(pick.choice(list(model.COMPARISONS)), self.modifier("-", bits), self.source(bits))
            self.links(1, depth, on_words)
        if sign.endswith("("):
            self.emit(")")

    def links(self, bits, depth, on_words):
        for _ in range(self.random.choice([0, 1, 1, 1, 2, 3])):
            sign = self.random.choice(list(FORMS)[:5 if bits == 1 else None])
            if not sign.endswith("("):
                self.emit(sign, self.modifier(FORMS[sign], bits), self.source(bits))
            elif depth < 8 and (bits == 1 or on_words < 4):
                self.query(sign, FORMS[sign], bits, depth, on_words)

    def assignment(self, bits):
        pick, target = self.random, self.address(bits)
        if bits == 1 and self.writes_mode and pick.random() < 0.1:
            target = model.MODE
        if is_input(target):
            return self.assignment(bits)
        choices = {"S": [""], "T": ["", "", "N", "S"]}.get(target[0], ["", "", "N", *("SR" if bits == 1 else "-")])
        modifier, values = pick.choice(choices), ()
        if modifier == "S" and target[0] in "TZ":
            constant = pick.choice(["#W", "#H"] + ["#Z"] * (target[0] == "Z")), pick.choice([0, 1, 2, 3, 5, 32767])
            values = (("#E", self.bases[target]),) if target in self.bases else ()
            values += (pick.choice([constant, constant, self.address(16)]),)
        self.emit("=", modifier, target, values)

    def condition(self, bits=1):
        if self.random.random() < 0.05:
            self.emit("NOP")
        if self.random.random() < 0.2:
            self.query("!(", "N-", bits)
            self.links(bits, 0, 0)
        else:
            self.query("!", "N-", bits)

    def assignments(self, bits, counts=(0, 0, 1)):
        for _ in range(self.random.choice(counts)):
            self.assignment(bits)

    def conditional(self, sign, modifier="", operand=None):
        self.condition()
        self.assignments(1)
        self.emit(sign, modifier, operand)
        self.assignments(1)

    def loop(self, body):
        label = self.labels.pop()
        counter = ("MW", 100 + label, 0)
        self.emit("!", "", ("#W", self.random.randint(1, 3)))
        self.emit("=", "", counter)
        self.emit("!MR", "", label)
        body()
        for sign, operand in ("!", counter), ("-", ("#W", 1)), ("=", counter), ("!", counter), (">", ("#W", 0)):
            self.emit(sign, "", operand)
        self.emit("=SPM", "", label)

    def sentences(self, count, callees, regions=()):
        pick = self.random
        for _ in range(count):
            kind = pick.choices(["plain", "jump", "region", "loop", "call"], [20, 1, 1, 0.4, 1])[0]
            inner = count // 3 if len(self.labels) > 1 else 0
            if kind == "jump" and inner:
                label = self.labels.pop()
                self.conditional("=SPM", pick.choice(["", "N"]), label)
                self.sentences(inner, callees, regions)
                self.emit("!MR", "", label)
            elif kind == "region" and inner:
                number = pick.choice([number for number in range(8) if number not in regions])
                self.conditional("=MA", "", number)
                self.sentences(inner, callees, (*regions, number))
                self.emit("!ME", "", number)
            elif kind == "loop" and inner:
                self.loop(lambda: self.sentences(inner, [], regions))
            elif kind == "call" and callees and pick.random() < 0.7:
                self.conditional("=BA", "", pick.choice(callees))
            elif kind == "call" and callees:
                self.emit("!BA", "", pick.choice(callees))
            else:
                bits = pick.choice([1, 1, 1, 16, 16, 32])
                self.condition(bits)
                self.assignments(bits, (1, 1, 1, 2, 3))

    def program(self):
        pick, callees = self.random, [("FB", "ISCH")]
        users = [("AB", number) for number in pick.sample(range(100), pick.randint(0, 4))]
        for block in [*users, *pick.sample([("TB", 0), ("TB", 1), ("TB", 2), ("IB", 16), ("IB", 31)], 2), "main"]:
            self.code = self.blocks[block] = []
            self.sentences(pick.choice([10, 25, 40]) if block == "main" else 4, callees)
            callees = callees + [block] * (block in users)
        self.conditional("=PE")
        self.sentences(3, callees)

    def operand_text(self, operand):
        if operand[0][0] == "#":
            return operand[0] + self.gap() + (f"{operand[1]:04X}" if operand[0] == "#H" else str(operand[1]))
        text = spell(operand).replace(" ", self.gap())
        return text.replace("0.", "", 1) if is_io(operand) and operand[1] < 100 and self.random.random() < 0.5 else text

    def gap(self):
        return self.random.choice(["", " ", " ", "\t"])

    def rows(self, block):
        """The block's instructions and values, one by one."""
        if block != "main":
            yield f"!PB {block[0]} {block[1]:02}"
        for sign, modifier, operand, values in self.blocks[block]:
            if sign[1:] == "BA":
                yield from (f"{sign} {self.random.randrange(256)}", f"{operand[0]} {operand[1]}")
            elif isinstance(operand, tuple):
                yield f"{sign}{self.gap()}{modifier}{self.gap()}{self.operand_text(operand)}"
                yield from map(self.operand_text, values)
            else:
                yield f"{sign[0]}{modifier}{sign[1:]} {'' if operand is None else operand}".rstrip()
        yield "!PE" if block == "main" else "!BE" if block[0] == "AB" else "!IBE"

    def text(self):
        pick = self.random
        rows = [row for block in reversed(self.blocks) for row in self.rows(block)]
        if pick.random() < 0.3:
            notes = ["", "", "\tK1", "  #W 5 = A 0,0 !PE"]
            lines = [f"{number:05} {number:05}\t{row}{pick.choice(notes)}\n" for number, row in enumerate(rows)]
            return "SN ZN WN Befehl / Variable Symbol Langtext\n" + "".join(lines)
        text = "".join(row + pick.choice([" ", " ", "\n", "\n", " Text = frei!\n", ";!PE\n"]) for row in rows)
        return text.lower() if pick.random() < 0.2 else text

    def scenario(self):
        pick = self.random
        has_timed_blocks = any(block[0] == "TB" for block in self.blocks)
        machine = model.Machine(self.blocks, pick.choice([5, 10] if has_timed_blocks else [7, 10, 60, 450]))
        lines = [f"cycle {machine.tick_ms}ms"]
        inputs = [address for address in ADDRESSES if is_input(address)]
        for _ in range(10):
            for address in [*pick.sample(inputs, pick.choice([2, 20])), model.MODE, model.ARI]:
                bits = model.width(address)
                machine.write(address, edge_value(pick, bits) if bits > 1 else pick.random() < 0.4)
                lines.append(f"set {spell(address)} = {machine.read(address)}")
            for number in pick.sample([16, 20, 31], pick.randint(0, 2)):
                machine.raised.add(("IB", number))
                lines.append(f"interrupt {number}")
            count = pick.choice([1, 1, 2, 6])
            for _ in range(count):
                machine.tick()
            lines.append(f"scan {count}")
            lines += [f"expect {spell(address)} = {machine.read(address)}" for address in ADDRESSES
                      if not is_input(address)]
        return "\n".join(lines) + "\n"


def generate(seed):
    """Returns the program's text, the options for plcc, and the scenario."""
    writer = Writer(seed)
    writer.program()
    return writer.text(), ["-w"], writer.scenario()
