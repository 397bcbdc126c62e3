"""Random mnemonic lists for the GE 90-30 (even seeds) and 90-70 (odd seeds).

Each piece of a program is made as its lines and a function that runs it on the model.
"""

import random
from collections import defaultdict

import ge_model as model
from ge_model import Ref, Wire

EXTENSION = ".ge"
RUNG_COUNT, SWEEP_COUNT = 40, 12
SIZES = {"I": 32, "Q": 64, "M": 96, "T": 32, "G": 32, "R": 40, "AQ": 12}
SMALL = range(41, 47)  # Registers that only the scenario writes: counts, indices and pointers.
FIRST_TABLE_POINTER, FIRST_BLOCK = 51, 101
COILS = {"OUT": "QMT", "OUT NOT": "QMT", "SET": "QMT", "RST": "QMT", "OUTM": "QMG", "OUTM NOT": "QMG", "SETM": "QMG",
         "RSTM": "QMG", "OUT+": "QMTG", "OUT-": "QMTG"}
TIME_BASES = [{"0.1s": 100, "0.01s": 10, "0.001s": 1}, {"1s": 1000, "0.1s": 100, "0.01s": 10}]

# Names, types on the 90-30, types on the 90-70, parameters, and what they do. A parameter's role follows its name:
# v reads a value, w writes one, s reads a string, k a string or constant, S writes one, c is a constant, n a small
# number, p a table's pointer, b a control block, i a flow input and o a flow output. A type may follow the role, and
# 30 or 70 for one family.
NUMBERS, ITEMS = "INT DINT REAL", "INT UINT DINT WORD DWORD"
FUNCTIONS = [
    ("ADD SUB MUL DIV", NUMBERS, NUMBERS + " UINT", "I1:v I2:v Q:w", model.arithmetic),
    ("MOD", "INT DINT", "INT DINT UINT", "I1:v I2:v Q:w", model.arithmetic),
    ("MUL", "", "MIXED", "I1:v:INT I2:v:INT Q:w:DINT", model.arithmetic),
    ("DIV", "", "MIXED", "I1:v:DINT I2:v:INT Q:w:INT", model.arithmetic),
    ("SQRT", NUMBERS, NUMBERS, "IN:v Q:w", model.square_root),
    ("ABS", "", NUMBERS, "IN:v Q:w", model.absolute),
    ("EQ NE GT GE LT LE", NUMBERS, NUMBERS + " UINT", "I1:v I2:v Q:o:70", model.relation),
    ("CMP", "", NUMBERS + " UINT", "I1:v I2:v LT:o EQ:o GT:o", model.relation),
    ("RANGE", "INT DINT WORD", "", "L1:v L2:v IN:s", model.in_range),
    ("TO_BCD4", "INT", "INT UINT", "IN:v Q:w:BCD4", model.convert),
    ("TO_BCD8", "", "DINT", "IN:v Q:w:BCD8", model.convert),
    ("TO_INT", "BCD4 REAL", "UINT DINT BCD4 REAL", "IN:v Q:w:INT", model.convert),
    ("TO_UINT", "", "INT DINT BCD4 REAL", "IN:v Q:w:UINT", model.convert),
    ("TO_DINT", "REAL", "INT UINT BCD8 REAL", "IN:v Q:w:DINT", model.convert),
    ("TO_REAL", "INT DINT WORD BCD4", "INT UINT DINT BCD4 BCD8", "IN:v Q:w:REAL", model.convert),
    ("TO_WORD", "REAL", "", "IN:v Q:w:WORD", model.convert),
    ("TRUN_INT", "REAL", "REAL", "IN:v Q:w:INT", model.convert),
    ("TRUN_DINT", "REAL", "REAL", "IN:v Q:w:DINT", model.convert),
    ("AND OR XOR", "WORD", "WORD DWORD", "LEN:l:70 I1:k I2:k Q:S", model.logic),
    ("NOT", "WORD", "WORD DWORD", "LEN:l:70 I1:k Q:S", model.logic),
    ("SHL SHR", "WORD", "WORD DWORD", "LEN:l B1:i IN:s N:n Q:S B2:o", model.shift),
    ("ROL ROR", "WORD", "WORD DWORD", "LEN:l IN:s N:n Q:S", model.shift),
    ("BTST", "WORD", "WORD DWORD", "LEN:l IN:s BIT:n Q:o:70", model.single_bit),
    ("BSET BCLR", "WORD", "WORD DWORD", "LEN:l IN:S BIT:n", model.single_bit),
    ("BPOS", "WORD", "WORD DWORD", "LEN:l IN:s POS:w:INT Q:o:70", model.bit_position),
    ("MSKCMP", "WORD DWORD", "", "LEN:l I1:s I2:s M:S BIT:n Q:S BN:w:UINT", model.masked_compare),
    ("MCMP", "", "WORD DWORD", "LEN:l I1:s I2:s M:S BIT:n Q:S BN:w:UINT MC:o", model.masked_compare),
    ("MOVE MOVE", "INT BIT WORD REAL", ITEMS + " BIT REAL", "LEN:l IN:k Q:S", model.move),
    ("BLKMOV", "INT WORD REAL", ITEMS + " REAL", "IN1:c IN2:c IN3:c IN4:c IN5:c IN6:c IN7:c Q:S", model.block_move),
    ("BLKCLR", "WORD", "WORD", "LEN:l IN:S", model.block_clear),
    ("SWAP", "", "WORD DWORD", "LEN:l IN:s Q:S", model.swap),
    ("SHFR", "WORD BIT", "WORD DWORD BIT", "LEN:l R:i N:c:70 IN:k ST:S Q:S", model.shift_register),
    ("BITSEQ", "-", "-", "LEN:l R:i DIR:i STEP:n ST:S ADDR:b", model.sequencer),
    ("ARRAY_MOVE", "INT DINT BIT BYTE WORD", "", "LEN:l SR:s SNX:n DNX:n N:n DS:S", model.array_move),
    ("SRCH_EQ SRCH_NE SRCH_GT SRCH_GE SRCH_LT SRCH_LE", "INT DINT BYTE WORD", "", "LEN:l AR:s NXIN:n IN:v NXOUT:w:INT",
     model.search),
    ("TBLRD LIFORD", "", ITEMS, "LEN:l TB:s PTR:p Q:w EM:o", model.table),
    ("FIFORD", "", ITEMS, "LEN:l TB:S PTR:p Q:w EM:o", model.table),
    ("TBLWRT LIFOWRT FIFOWRT", "", ITEMS, "LEN:l TB:S PTR:p IN:v FL:o", model.table),
    ("SORT", "", "INT UINT WORD", "LEN:l IN:S Q:S", model.sort),
    ("TMR OFDT", "-", "-", "PV:n ADDR:b CV:w:INT:70", model.timer),
    ("ONDTR", "-", "-", "R:i PV:n ADDR:b CV:w:INT:70", model.timer),
    ("UPCTR DNCTR", "-", "-", "R:i PV:n ADDR:b CV:w:INT:70", model.counter),
]


def spell(operand):
    if isinstance(operand, Wire):
        return "FLOW"
    if isinstance(operand, Ref):
        return f"{'@' if operand.is_indirect else '%'}{operand.table}{operand.number}"
    return f"{operand:.9E}" if isinstance(operand, float) else str(operand)


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.is_70 = seed % 2
        self.plc = model.Controller(self.is_70)
        self.rows = [(name, row[1 + self.is_70].split(), *row[3:]) for row in FUNCTIONS if row[1 + self.is_70]
                     for name in row[0].split()]
        self.control_blocks = []
        self.is_volatile = {}
        self.edge_coils = set()
        self.name_count = 0
        self.wire_width = None
        self.last_runs = {}
        self.now_ms = 0

    def chance(self, probability):
        return self.random.random() < probability

    # ---- Operands

    def bit(self, tables="IIQMTG"):
        table = self.random.choice(tables)
        return Ref(table, self.random.randint(1, 24))

    def reference(self, type_, count, is_written):
        bits = model.WIDTHS[type_] * count
        tables = ["R", "R", "AQ"] + (["Q", "M", "M", "T", "G"] + ["I"] * (not is_written)) * (model.WIDTHS[type_] < 32)
        table = self.random.choice([t for t in tables if SIZES[t] * (1 if t in model.DISCRETE else 16) >= bits])
        if table not in model.DISCRETE:
            return Ref(table, self.random.randint(1, SIZES[table] - (bits - 1) // 16))
        return Ref(table, self.random.randrange(0, min(SIZES[table] - bits, 24) + 1, 1 if type_ == "BIT" else 8) + 1)

    def constant(self, type_):
        if type_ == "REAL":
            return model.single(self.random.choice([0.0, 0.5, -2.5, 3e38, 32767.5, self.random.uniform(-999, 999)]))
        if type_.startswith("BCD"):
            return int(str(self.random.randrange(1000)), 16)
        low, high = model.limits("WORD" if type_ == "BIT" else type_)
        return self.random.choice([low, high, 0, 1, max(low, -1), self.random.randint(low, high), self.random.randrange(99)])

    def data(self, role, type_, count, may_be_indirect):
        may_be_wire = self.is_70 and role in "vw" and not type_.startswith("BCD")
        fits_wire = role == "w" or self.wire_width == model.WIDTHS[type_]
        if may_be_wire and fits_wire and self.chance(0.7 if role == "v" else 0.3):
            return Wire()
        if role == "c" or role in "vk" and self.chance(0.3) and (type_ != "BIT" or count <= 16):
            return self.constant(type_)
        if self.is_70 and may_be_indirect and self.chance(0.1):
            return Ref("R", self.random.choice(SMALL), True)
        return self.reference(type_, count, role in "wS")

    # ---- Power flow. A step maps the flow that it gets to the flow that it gives.

    def contact(self, verb):
        kind = self.random.choice(["", "", "NOT "] * 2 + ["&PCON ", "&NCON "] * self.is_70)
        bit = self.bit()
        cell = self.plc.cells(bit, 1)[0]
        return [f"{verb} {kind}{spell(bit)}"], lambda: (
            self.plc.bits[cell] == (kind in ("", "&PCON ")) and ("&" not in kind or self.plc.changed[cell]))

    def network(self, depth=2):
        lines, is_closed = self.contact("LD")
        for _ in range(self.random.randrange(3)):
            verb = self.random.choice(["AND", "OR", "OR"])
            is_nested = depth and self.chance(0.3)
            more, other = self.network(depth - 1) if is_nested else self.contact(verb)
            lines += more + [f"{verb} BLK"] * bool(is_nested)
            is_closed = lambda a=is_closed, b=other, join=all if verb == "AND" else any: join([a(), b()])
        return lines, is_closed

    def note_write(self, ref, bits, is_volatile=False):
        self.is_volatile.update(dict.fromkeys(self.plc.cells(ref, bits), is_volatile))

    def coil(self):
        kind = self.random.choice(list(COILS))
        bit = self.bit(COILS[kind])
        if kind in ("OUT+", "OUT-") and bit in self.edge_coils:
            return self.coil()
        self.edge_coils |= {bit} if kind in ("OUT+", "OUT-") else set()
        self.note_write(bit, 1, COILS[kind] == "QMT")
        former = [False]

        def run(flow):
            if kind in ("OUT+", "OUT-"):
                self.plc.put(bit, [flow != former[0] and flow == (kind == "OUT+")])
                former[0] = flow
            elif kind.startswith("OUT"):
                self.plc.put(bit, [flow != ("NOT" in kind)])
            elif flow:
                self.plc.put(bit, [kind.startswith("SET")])
            return flow
        return [f"{kind} {spell(bit)}"], run

    def function(self):
        name, types, parameters, behaviour = self.random.choice(self.rows)
        type_ = self.random.choice(types)
        head = name if type_ == "-" else f"{type_}_{name}" if behaviour is model.convert else f"{name}_{type_}"
        type_ = "BIT" if type_ == "-" else type_
        lines, words, operands, inputs, outputs, sizes, length = [], [head], {}, {}, {}, {}, 1
        if behaviour is model.timer:
            words.append(self.random.choice(list(TIME_BASES[self.is_70])))
            operands["base"] = TIME_BASES[self.is_70][words[-1]]
        new_wire_width = None
        for parameter, role, *rest in (word.split(":") for word in parameters.split()):
            if "70" in rest and not self.is_70:
                continue
            own_type = next((word for word in rest if word != "70"), type_)
            if role == "l":
                operand = length = self.random.randint(1, 20 if type_ == "BIT" else 5) if self.chance(0.7) else 1
            elif role == "i" and self.chance(0.5):
                more, inputs[parameter] = self.network(0)
                lines += ["PUSH", *more]
                continue
            elif role == "i":
                operand = self.bit()
                inputs[parameter] = lambda bit=operand: self.plc.read(bit, "BIT")
            elif role == "o":
                goes_on = self.is_70 and Wire() not in outputs.values() and self.chance(0.5)
                operand = outputs[parameter] = Wire() if goes_on else self.bit("QMT")
            elif role == "n":
                operand = Ref("R", self.random.choice(SMALL)) if self.chance(0.7) else self.random.randint(1, length)
            elif role == "p":
                operand = Ref("R", FIRST_TABLE_POINTER + self.random.randrange(2))
            elif role == "b":
                operand = Ref("R", FIRST_BLOCK + 3 * len(self.control_blocks))
                self.control_blocks.append(operand)
                operands["state"] = defaultdict(int)
            elif (name, parameter) == ("SHFR", "N"):
                operand = self.random.randint(1, length)
            else:
                count = 1 if role in "vwc" else 7 if name == "BLKMOV" else length
                count = operands.get("N", 1) if name == "SHFR" and parameter != "ST" else count
                operand = self.data(role, own_type, count, "ADDR" not in parameters)
                sizes[parameter] = model.WIDTHS[own_type] * count
                if role in "wS" and isinstance(operand, Wire):
                    new_wire_width = sizes[parameter]
                elif role in "wS":
                    self.note_write(operand, sizes[parameter])
            if role == "o" and isinstance(operand, Ref):
                self.note_write(operand, 1)
            operands[parameter] = operand
            words.append(f"{parameter}={spell(operand)}")
        self.wire_width = new_wire_width or self.wire_width

        def run(enable):
            plc, direct = self.plc, dict(operands)
            flows = {name: plc.zone_has_power and bool(is_on()) for name, is_on in inputs.items()}
            for parameter, operand in operands.items():
                if isinstance(operand, Ref) and operand.is_indirect:
                    direct[parameter] = Ref("R", plc.read(operand, "UINT"))
            is_addressable = all(1 <= direct[name].number <= model.REGISTER_COUNT_70 - (size - 1) // 16
                                 for name, size in sizes.items() if isinstance(direct[name], Ref))
            plc.new_wire = [0] * 32
            runs = is_addressable and (enable or behaviour in model.RUN_WITHOUT_POWER)
            flow = runs and behaviour(plc, model.Call(name, type_, length, direct, flows, enable))
            plc.wire = plc.new_wire if new_wire_width else plc.wire
            for parameter, operand in outputs.items():
                if isinstance(operand, Wire):
                    flow = flows.get(parameter, False)
                else:
                    plc.put(operand, [flows.get(parameter, False)])
            return bool(flow)
        return [*lines, " ".join(words)], run

    def outputs(self, depth=1):
        steps = [self.function() for _ in range(self.random.choice([0, 1, 1, 1, 2, 3]))]
        if self.chance(0.3):
            lines, is_closed = self.contact("AND")
            steps.append((lines, lambda flow: is_closed() and flow))
        if depth and self.chance(0.2):
            (first, run_first), (second, run_second) = self.outputs(depth - 1), self.outputs(depth - 1)
            fork = ["FORK", *first, "BRANCH", *second, "END_FORK"]
            steps.append((fork, lambda flow: [run_first(flow), run_second(flow)]))
        else:
            steps += [self.coil() for _ in range(self.random.choice([1, 1, 2]))]

        def run(flow):
            for _, step in steps:
                flow = step(flow)
        return [line for lines, _ in steps for line in lines], run

    # ---- Rungs and blocks

    def rungs(self, count, callees, may_nest=True):
        parts = []
        for _ in range(count):
            self.wire_width = None
            parts.append(self.rung(callees, may_nest))
        return [line for lines, _ in parts for line in lines], lambda: [run() for _, run in parts]

    def rung(self, callees, may_nest):
        plc = self.plc
        lines, is_closed = self.network()
        kind = self.random.choice([*[""] * 20, *["MCR", "JUMP"] * may_nest, *["CALL"] * 2 * bool(callees)])

        def has_power():
            return plc.zone_has_power and bool(is_closed())
        if not kind:
            more, run = self.outputs()
            return lines + more, lambda: run(has_power())
        if kind == "CALL":
            callee = self.random.choice(callees)
            return [*lines, f"CALL {callee}"], lambda: has_power() and self.run_block(callee)
        self.name_count += 1
        name = f"N{self.name_count}"
        inner, run_inner = self.rungs(self.random.randint(1, 4), callees, False)

        def run_zone():
            plc.zone_has_power = not has_power()
            run_inner()
            plc.zone_has_power = True
        if kind == "MCR":
            return [*lines, f"MCR {name}", *inner, f"ENDMCR {name}"], run_zone
        return [*lines, f"JUMP {name}", *inner, f"LABEL {name}"], lambda: has_power() or run_inner()

    def run_block(self, name):
        outer = self.plc.elapsed_ms
        self.plc.elapsed_ms = self.now_ms - self.last_runs.get(name, self.now_ms)
        self.last_runs[name] = self.now_ms
        self.blocks[name]()
        self.plc.elapsed_ms = outer

    def program(self):
        lines, main = self.rungs(RUNG_COUNT, ["A", "B"])
        self.blocks = {"": main}
        for name, callees in (("A", ["B"]), ("B", [])):
            more, self.blocks[name] = self.rungs(4, callees)
            lines += [f"BLOCK {name}", *more, "END_BLOCK"]
        return lines

    # ---- The scenario

    def stimuli(self):
        plc = self.plc
        if self.chance(0.25):
            bit, value = self.bit("QMG"), self.random.randrange(2)
            plc.bits[plc.cells(bit, 1)[0]] = value
            plc.forced.add(plc.cells(bit, 1)[0])
            yield f"force {spell(bit)} = {value}"
        elif plc.forced and self.chance(0.3):
            table, index = cell = min(plc.forced)
            plc.forced.remove(cell)
            yield f"release %{table}{index + 1}"
        for number in (1, 17):
            plc.write(Ref("I", number), "WORD", value := self.random.getrandbits(16))
            yield f"set %I{number}:WORD = {value}"
        for number in SMALL:
            plc.write(Ref("R", number), "INT", value := self.random.choice([-1, 0, 1, 1, 2, 2, 3, 4, 9, 16, 17]))
            yield f"set %R{number} = {value}"
        for _ in range(12):
            type_ = self.random.choice(["INT", "DINT", "REAL"])
            register = Ref("R", self.random.randrange(1, SIZES["R"]))
            plc.write(register, type_, self.constant(type_))
            yield f"set {spell(register)}:DWORD = {plc.read(register, 'DWORD')}"

    def scenario(self):
        words = [Ref(table, number) for table, size in SIZES.items()
                 for number in range(1, size + 1, 16 if table in model.DISCRETE else 1)]
        words += [Ref("R", FIRST_TABLE_POINTER), Ref("R", FIRST_TABLE_POINTER + 1), *self.control_blocks]
        for _ in range(SWEEP_COUNT):
            yield from self.stimuli()
            self.run_block("")
            self.now_ms += model.TICK_MS
            yield "scan"
            yield from (f"expect {spell(word)}:WORD = {self.plc.read(word, 'WORD')}" for word in words)
        yield from (f"release %{table}{index + 1}" for table, index in sorted(self.plc.forced))
        self.plc.bits.update({cell: 0 for cell, is_volatile in self.is_volatile.items() if is_volatile})
        yield "restart warm"
        yield from (f"expect {spell(word)}:WORD = {0 if word.table == 'T' else self.plc.read(word, 'WORD')}"
                    for word in words if word.table != "I")


def generate(seed):
    generator = Generator(seed)
    text = "\n".join(generator.program()) + "\n"
    return text, ["-x", "ge70" if generator.is_70 else "ge30"], "\n".join(generator.scenario()) + "\n"
