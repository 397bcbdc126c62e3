"""Tries the T200's four operations and their flags, in both modes, on every pair of edge values and on random ones.

Of four seeds in a row, two are for words and two for double words. In one of each two the program writes the mode, and
in the other the scenario does: the compiler makes different code for them.
"""

import itertools
import random

import t200_model as model
from t200 import edge_value, spell

EXTENSION = ".t200"
SIGNS = "+-*:"
FLAGS = [model.CARRY, model.OVERFLOW, model.ARI]
RANDOM_PAIRS = 150


def edges(bits):
    top, root = 2**(bits - 1) - 1, int(2**((bits - 1) / 2))
    return [0, -top - 1, *(sign * value for sign in (1, -1)
                           for value in (1, 2, root, root + 1, top // 2, top // 2 + 1, top - 1, top))]


def generate(seed):
    pick = random.Random(seed)
    bits, writes_mode = (16, 32)[seed // 2 % 2], seed % 2
    size = "W" if bits == 16 else "D"
    left, right, junk, mode = ("E" + size, 0, 0), ("E" + size, 0, 2), ("E", 0, 0), ("E", 0, 1)

    def constant():
        return "#" + size, max(edge_value(pick, bits), 1 - 2**(bits - 1))

    pairs = [(left, right), (left, constant()), (constant(), right), (constant(), constant())]
    code, watched = [("!", "", mode), ("=", "", model.MODE)] * writes_mode, []
    for number, (pair, sign) in enumerate(itertools.product(pairs, SIGNS)):
        # Each operation starts from known flags, and leaves a copy of all that it may have changed.
        code += [("!", "", junk), ("=", "", model.CARRY), ("=", "N", model.OVERFLOW), ("!", "", ("#B", 1)),
                 ("=", "R", model.ARI), ("!", "", ("#W", 77)), ("=", "", ("MW", 4097, 6)), ("=", "", ("MW", 4097, 7)),
                 ("!", "", pair[0]), (sign, "", pair[1]), ("=", "", ("M" + size, number, 0))]
        for half in range(2):
            code += [("!", "", ("MW", 4097, 6 + half)), ("=", "", ("MW", number, 2 + half))]
        for channel, flag in enumerate(FLAGS):
            code += [("!", "", flag), ("=", "", ("M'", number, channel))]
        watched += [("M" + size, number, 0), ("MD", number, 2), ("MW'", number, 0)]

    machine = model.Machine({"main": [(*instruction, ()) for instruction in code]}, 10)
    values = list(itertools.product(edges(bits), repeat=2))
    values += [(edge_value(pick, bits), edge_value(pick, bits)) for _ in range(RANDOM_PAIRS)]
    lines = []
    for (a, b), wraps in itertools.product(values, (0, 1)):
        settings = {left: a, right: b, junk: pick.randint(0, 1), mode if writes_mode else model.MODE: wraps}
        for address, value in settings.items():
            machine.write(address, value)
            lines.append(f"set {spell(address)} = {value}")
        machine.tick()
        shown = watched if pick.random() < 0.2 else watched[:len(watched) // len(pairs)]
        lines += ["scan", *(f"expect {spell(address)} = {machine.read(address)}" for address in shown)]

    text = [f"{sign}{modifier} {spell(operand) if len(operand) == 3 else '%s %d' % operand}"
            for sign, modifier, operand in code]
    return "\n".join([*text, "!PE\n"]), [], "\n".join(lines) + "\n"
