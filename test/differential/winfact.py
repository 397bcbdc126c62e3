"""Writes random WinFACT programs, with scenarios that expect what winfact_model.py computes."""

import math
import random

import winfact_model as model

EXTENSION = ".awl"
REALS = [0.0, -0.0, 0.5, 1.0, -1.0, 1.5, 2.5, -2.5, 0.1, 88.0, 89.0, 255.5, 32767.5, -32768.5, 16777216.0, 2.0**31,
         -2.0**31, 2.0**32, 2.0**63, -2.0**63, 1e19, 3e38, -3e38, 1e-30]
BINARY = [*model.LOGIC, "ANDN", "ORN", "XORN", *model.COMPARISONS, *["ADD", "SUB", "MUL", "DIV", "MOD"] * 3]
FLAG_BYTES = 8


def spell(kind, value):
    """As a scenario writes it."""
    if kind == "REAL":
        return f"{value:.9E}"
    return {"BOOL": "TRUE" if value else "FALSE", "TIME": f"T#{value}ms"}.get(kind, str(value))


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.on_fault = self.random.choice(["stop", "return", *["failed"] * 6])
        self.checks_range = self.random.random() < 0.4
        self.inputs = {f"in_{kind}": (kind, 0.0 if kind == "REAL" else 0) for kind in model.TYPES}
        self.constants = {f"fixed_{kind}": self.literal(kind) for kind in model.TYPES}
        self.variables = {f"v{i}": self.literal(model.TYPES[i % 8]) for i in range(32)}
        self.instances = {f"fb_{kind}": kind for kind in model.BLOCKS}
        self.code = []
        self.arithmetic = model.Arithmetic(False)

    def literal(self, kind):
        pick = self.random
        if kind == "REAL":
            return kind, model.single(pick.choice([pick.choice(REALS), pick.uniform(-300, 300)]))
        low, high = model.RANGES[kind]
        edge = pick.choice([low, high, 0, 2**pick.choice([3, 4, 5, 7, 8, 15, 16, 31])]) + pick.randint(-1, 1)
        return kind, model.wrap(kind, pick.choice([edge, pick.randint(0, 40), pick.randint(low, high)]))

    def target(self, kind):
        names = [name for name, held in self.variables.items() if held[0] == kind]
        for letter in [letter for letter, held in model.FLAG_TYPES.items() if held == kind]:
            bit = f".{self.random.randrange(8)}" * (letter == "X")
            names.append(f"%M{letter}{self.random.randrange(FLAG_BYTES - 3)}{bit}")
        return self.random.choice(names)

    def source(self, kind):
        others = [f"{name}.{pin}" for name, block in self.instances.items()
                  for pin, held in model.BLOCKS[block][1].items() if held == kind]
        others += [f"fixed_{kind}", {"DWORD": "_CYCLE", "TIME": "_SIMTIME"}.get(kind, f"in_{kind}")]
        return self.random.choice([self.target(kind), f"in_{kind}", f"in_{kind}", self.literal(kind),
                                   self.random.choice(others)])

    def emit(self, name, operand=None):
        self.code.append((name, operand))

    def outcome(self, evaluate):
        """The type that an operation gives, or None for most of those whose types are wrong."""
        try:
            return evaluate()[0]
        except model.Fault:
            return "BOOL" if self.random.random() < 0.01 else None

    def binary(self, kind, depth):
        name = self.random.choice(BINARY)
        allowed = (model.TYPES if name in model.COMPARISONS else
                   model.BITS if name.rstrip("N") in model.LOGIC else [*model.NUMBERS, "TIME"])
        right, start = self.random.choice(allowed), len(self.code)
        if depth < 3 and self.random.random() < 0.2:
            self.emit(name + "(", self.source(right))
            right = self.calculate(right, depth + 1)
            self.emit(")")
        else:
            self.emit(name, self.source(right))
        result = self.outcome(lambda: self.arithmetic.combine(name, (kind, 1), (right, 0 if name[-1] == "N" else 1)))
        if not result:
            del self.code[start:]
        return result

    def unary(self, kind):
        targets = model.NUMBERS if kind == "BOOL" else model.TYPES
        target = self.random.choice([other for other in targets if other != kind])
        name = self.random.choice(["NOT", "ABS", "NEG", f"{kind}_TO_{target}", self.random.choice(model.FUNCTIONS)])
        result = self.outcome(lambda: self.arithmetic.apply(name, kind, 1))
        if result:
            self.emit(name)
        if result and name in model.FUNCTIONS[1:]:
            self.emit("LD", self.source(result))
        return result

    def store(self, kind):
        name = self.random.choice(["ST"] * 4 + ["STC", "STCN"] + ["STN"] * (kind in model.BITS))
        self.emit(name, self.target(self.random.choice(model.BITS if name == "STN" or kind == "BOOL" else model.TYPES)))

    def calculate(self, kind, depth=0):
        for _ in range(self.random.randint(1, 4)):
            choice = self.random.random()
            if choice < 0.55:
                kind = self.binary(kind, depth) or kind
            elif choice < 0.75:
                kind = self.unary(kind) or kind
            elif choice < 0.85 and kind in model.INTEGERS:
                self.emit(self.random.choice(["SHL", "SHR", "ROL", "ROR"]),
                          self.source(self.random.choice(["BYTE", "WORD", "DWORD"])))
            else:
                self.store(kind)
        return kind

    def call(self):
        name, block = self.random.choice(list(self.instances.items()))
        for pin, kind in model.BLOCKS[block][0].items():
            number = self.random.randint(9, 45) if kind == "TIME" else self.random.randint(-1, 3)
            self.emit("LD", self.source(kind) if kind == "BOOL" else (kind, number))
            if pin in ("R", "LD"):
                self.emit("AND", "in_BOOL")
            self.emit("ST", f"{name}.{pin}")
        self.emit("LD", self.source("BOOL"))
        self.emit(self.random.choice(["CAL", "CAL", "CALC", "CALCN"]), name)

    def part(self, number, count):
        """Jumps lead only forward, and carry the current result into the middle of later parts."""
        def later():
            return f"{self.random.choice(['part', 'join'])}{min(number + self.random.randint(1, 3), count)}"

        self.emit(":", f"part{number}")
        self.emit("LD", ("INT", number))
        self.emit("ST", "resume")
        if self.random.random() < 0.3:
            self.call()
        kind = self.random.choice(model.TYPES)
        self.emit("LDN" if kind in model.BITS and self.random.random() < 0.2 else "LD", self.source(kind))
        self.emit(":", f"join{number}")
        kind = self.calculate(kind)
        self.emit("ST", f"out{number}")
        self.variables[f"out{number}"] = self.literal(kind)
        choice = self.random.random()
        if choice < 0.2:
            self.emit(self.random.choice(["JMPC", "JMPCN"] * 3 + ["JMP"]), later())
        elif choice < 0.26:
            self.emit("JMPL")
            for _ in range(self.random.randint(1, 4)):
                self.emit("JMP", later())
        elif choice < 0.28 and number > count / 2:
            self.emit(self.random.choice(["RETC", "RETCN"]))

    def program(self):
        count = self.random.choice([10, 30, 30, 120])
        self.emit("LD", f"%MB{FLAG_BYTES - 1}")
        for number in range(count):
            self.part(number, count)
        # The handler goes on with the part after the one last begun.
        self.code += [(":", f"part{count}"), (":", f"join{count}"), ("RET", None), (":", "failed"), ("LD", "faults"),
                      ("ADD", ("INT", 1)), ("ST", "faults"), ("LD", "resume"), ("JMPL", None)]
        self.code += [("JMP", f"part{number + 1}") for number in range(count)]
        self.variables.update(faults=("DINT", 0), resume=("INT", 0))

    def operand_text(self, operand):
        if not isinstance(operand, tuple):
            return operand or ""
        kind, value = operand
        if kind in ("BOOL", "REAL", "TIME"):
            return spell(kind, value).removeprefix("T#")
        digits = self.random.choice(["{}", "16#{:X}", "8#{:o}", "2#{:_b}"]).format(abs(value))
        return f"{kind}#" * (kind != "INT") + "-" * (value < 0) + digits

    def text(self):
        lines = ["VAR_INPUT", *(f"{name} : {held[0]};" for name, held in self.inputs.items()), "END_VAR"]
        for head, section in (("VAR CONSTANT", self.constants), ("VAR", self.variables)):
            lines += [head, *(f"{name} : {held[0]} := {self.operand_text(held)};" for name, held in section.items()),
                      "END_VAR"]
        lines += ["VAR", *(f"{name} : {block};" for name, block in self.instances.items()), "END_VAR"]
        lines += [f"{operand}:" if name == ":" else f"  {name} {self.operand_text(operand)}"
                  for name, operand in self.code]
        return "\n".join(lines) + "\n"

    def scenario(self):
        machine = model.Machine(self.code, {**self.inputs, **self.constants, **self.variables}, self.instances,
                                self.checks_range, self.on_fault)
        watched = [*self.variables, "%MD0", "%MD4"]
        watched += [f"{name}.{pin}" for name, block in self.instances.items() for pin in model.BLOCKS[block][1]]
        lines = []
        for _ in range(12):
            for name, (kind, _) in self.inputs.items():
                if self.random.random() < 0.5:
                    machine.variables[name] = self.literal(kind)
                    lines.append(f"set {name} = {spell(*machine.variables[name])}")
            machine.scan()
            lines += ["scan", f"expect $fault = {machine.fault}", f"expect $state = {machine.state}"]
            lines += [f"expect {name} = {spell(*machine.read(name))}" for name in watched
                      if not math.isnan(machine.read(name)[1])]
        return "\n".join(lines) + "\n"


def generate(seed):
    """Returns the program's text, the options for plcc, and the scenario."""
    writer = Writer(seed)
    writer.program()
    return writer.text(), ["-w", f"--on-fault={writer.on_fault}"] + ["-ftrapv"] * writer.checks_range, writer.scenario()
