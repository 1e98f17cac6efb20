"""Small random cases of the textbook models, with twists, and their optima by enumeration."""

import itertools
import math
import random

import numpy as np
from scipy.optimize import LinearConstraint, milp

from factmip.hybrid import Sum, read_facts
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.assembly.matrix import build
from support import ROOT


def declare(family, twist="", edits=()):
    source = (ROOT / "examples" / "textbook" / f"{family}.py").read_text()
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    head, objective = source.split("model.minimize(")
    scope = {"Sum": Sum}
    exec(f"{head}extra = 0\n{twist}\nmodel.minimize(extra + {objective}", scope)
    return scope["model"]


def built(model, rows):
    return build(Instance(model, read_facts(model, rows), model.ask()))


def names(letter, count):
    return [f"{letter}{at + 1}" for at in range(count)]


def sample(family, seed):
    """Amounts are integers, tenths or thirds, by the seed."""
    chance = random.Random(seed)
    grain = chance.choice([1, 1, 10, 3])

    def amount(low, high):
        return chance.randint(low * grain, high * grain) / grain

    return _SAMPLES[family](chance, amount)


def _bin_packing(chance, amount):
    return {"items": [(i, amount(0, 8)) for i in names("i", 5)], "setting": [("capacity", amount(8, 12))]}


def _colouring(chance, amount):
    vertices = names("v", 5)
    edges = [pair for pair in itertools.combinations(vertices, 2) if chance.random() < 0.55]
    return {"vertices": [(v,) for v in vertices], "edges": edges or [("v1", "v2")]}


def _job_shop(chance, amount):
    return {
        "operations": [
            (f"{job}s{step}", job, step, machine, amount(0 if chance.random() < 0.1 else 1, 9))
            for job in names("j", 3)
            for step, machine in enumerate(chance.sample(names("m", 3), 3 if job < "j3" else 2), 1)
        ]
    }


def _project(chance, amount):
    jobs = names("j", 4)
    return {
        "jobs": [(j, chance.randint(j < "j3", 2)) for j in jobs],
        "resources": [(r, amount(3, 5)) for r in names("r", 2)],
        "precedes": [("j1", "j4"), *([("j2", "j3")] * chance.randint(0, 1))],
        "needs": [(j, r, amount(0, 3)) for j in jobs for r in names("r", 2)],
    }


def _tour(chance, amount):
    cities, both_ways = names("c", chance.choice([5, 6, 6])), chance.random() < 0.5
    far = {(a, b): amount(1, 9) + 20 * ((a < "c4") != (b < "c4")) for a in cities for b in cities}
    roads = [(a, b, far[min(a, b), max(a, b)] if both_ways else far[a, b]) for a, b in far]
    return {"cities": [(c,) for c in cities], "roads": roads}


def _facility(chance, amount):
    sites, customers = names("f", 3), names("c", 5)
    return {
        "facilities": [(f, amount(5, 12), amount(0, 15)) for f in sites],
        "customers": [(c, amount(1, 6) * (chance.random() > 0.2)) for c in customers],
        "costs": [(f, c, amount(0, 12)) for f in sites for c in customers],
    }


def _set_cover(chance, amount):
    subsets = names("s", 9)
    return {
        "subsets": [(s, amount(3, 7)) for s in subsets],
        "covers": [(s, e) for e in names("e", 10) for s in chance.sample(subsets, 3)],
    }


def _lot_sizing(chance, amount):
    return {
        "items": [(i, 1, amount(0, 2), amount(0, 3), amount(2, 25)) for i in names("i", 2)],
        "demands": [(i, t, amount(0, 6)) for i in names("i", 2) for t in (1, 2, 3)],
        "setting": [("capacity", amount(13, 30))],
    }


def _assignment(chance, amount):
    return {
        "agents": [(a, amount(6, 11)) for a in names("a", 3)],
        "options": [(a, j, amount(-3, 12), amount(1, 7)) for a in names("a", 3) for j in names("j", 6)],
    }


def _network_design(chance, amount):
    ring = [("n1", "n2"), ("n2", "n3"), ("n3", "n1"), ("n2", "n1"), ("n1", "n3")]
    return {
        "arcs": [
            (f"a{at}", *ends, amount(0, 4), amount(5, 20), amount(1, 20)) for at, ends in enumerate(ring)
        ],
        "commodities": [(k, *chance.sample(names("n", 3), 2), amount(1, 5)) for k in names("k", 2)],
    }


_SAMPLES = {
    each.__name__[1:]: each
    for each in (
        *(_bin_packing, _colouring, _job_shop, _project, _tour),
        *(_facility, _set_cover, _lot_sizing, _assignment, _network_design),
    )
}
ROW = "model.constraint('twist', "
TWISTS = {
    "bin_packing": [
        ROW + "Sum(i, weight[i] * x[i, 2]) <= 0.5 * capacity * y[2])",
        "extra = 0.5 * y[1]",
        ROW + "x['i1', b] + x['i2', b] <= 1, each=b)",
        ROW + "Sum(i, x[i, b]) >= 2 * y[b], each=b)",
        "extra = Sum(b, 0.125 * b.rank * x['i1', b]) - 2 * y[3]",
        ROW + "Sum(i, x[i, b]) <= 2, each=b)",
    ],
    "colouring": [
        ROW + "x['v3', 2] == 1)",
        ROW + "Sum(v, x[v, c]) <= 2, each=c)",
        "extra = Sum(c, 0.25 * c.rank * x['v2', c])",
        ROW + "x['v1', c] == x['v5', c], each=c)",
    ],
    "job_shop": [
        ROW + "start[p] <= start[o] + duration[o] + 1, each=(o, p), where=next_step[o, p])",
        "extra = 0.5 * start['j2s2']",
        "extra = Sum(o, (1.5 + o.rank) * start[o])",
        ROW + "start['j1s1'] >= 2.5)",
        ROW + "start['j1s1'] + start['j2s1'] >= 7)",
        ROW + "Sum((o, p), first[o, p]) <= 2)",
        ROW + "start['j3s2'] <= 9)",
    ],
    "project": [
        ROW + "start('j4') <= start('j1') + d['j1'])",
        "extra = 0.3 * start('j2')",
        ROW + "x['j3', 1] + x['j2', 1] + x['j1', 1] <= 1)",
        ROW + "start('j2') + start('j3') >= start('j4') + 2)",
    ],
    "tour": [
        "z = model.binary('z', i)\nmodel._constraints.pop('leave'), model._constraints.pop('enter')\n"
        "model.constraint('leave', Sum(j, x[i, j]) + z[i] == 1, each=i)\n"
        "model.constraint('enter', Sum(i, x[i, j]) + z[j] == 1, each=j)\nextra = Sum(i, 14 * z[i])",
        "model._constraints.pop('leave'), model._constraints.pop('enter')\n"
        "model.constraint('leave', Sum(j, x[i, j]) == 1, each=i, where=~i.first)\n"
        "model.constraint('enter', Sum(i, x[i, j]) == 1, each=j, where=~j.first)\n"
        "q = model.continuous('q', i, lower=0.3 + 0.1 * i.rank, upper=1.5)\nmodel._constraints.pop('later')\n"
        + ROW
        + "q[j] >= q[i] + 0.3 + 0.1 * j.rank - 2 * (1 - x[i, j]), each=(i, j), where=away)",
        ROW + "u['c2'] >= u['c5'] + 1)",
        "extra = 3 * u['c4'] - u['c2']",
        ROW + "u['c3'] <= 1)",
        ROW + "x['c1', 'c2'] + x['c2', 'c1'] + x['c4', 'c5'] == 0)",
    ],
    "facility": [
        ROW + "Sum(f, y[f]) <= 2)",
        ROW + "x[f, c] <= y[f], each=(f, c))",
        ROW + "Sum(c, demand[c] * x[f, c]) >= 4 * y[f], each=f)",
        "extra = -20 * y['f1']",
    ],
    "set_cover": [ROW + "x['s1'] + x['s2'] + x['s3'] <= 1)", "extra = -5.5 * x['s4']"],
    "lot_sizing": [
        ROW + "x[i, t] >= 8 * y[i, t], each=(i, t))",
        ROW + "s[i, 3] >= 2, each=i)",
        "extra = Sum(i, -3 * s[i, 3])",
        ROW + "s[i, t] <= 3, each=(i, t))",
    ],
    "assignment": [ROW + "x[a, 'j1'] + x[a, 'j2'] <= 1, each=a)", ROW + "Sum(j, x[a, j]) >= 2, each=a)"],
    "network_design": [
        ROW + "Sum(k, flow[a, k]) >= 4 * y[a], each=a)",
        "extra = Sum(k, -7 * flow['a3', k])",
        ROW + "flow['a1', 'k1'] >= 5.5)",
    ],
}


def enumerated_optimum(program):
    """Every integer point that the rows' ranges do not rule out, each with an LP for the rest."""
    matrix, whole = program.matrix.toarray(), np.flatnonzero(program.integer)
    matrix = np.vstack([matrix, -matrix, program.cost])
    limits = np.r_[program.row_upper, -program.row_lower, math.inf]
    with np.errstate(invalid="ignore"):
        least = np.where(matrix == 0, 0, np.minimum(matrix * program.lower, matrix * program.upper))
    after = np.c_[least[:, whole][:, ::-1].cumsum(axis=1)[:, ::-1], np.zeros(len(matrix))]
    after += least[:, ~program.integer].sum(axis=1, keepdims=True)
    rows = LinearConstraint(program.matrix.toarray(), program.row_lower, program.row_upper)
    lower, upper = program.lower.copy(), program.upper.copy()

    def visit(depth, used):
        if (used + after[:, depth] > limits + 1e-9).any():
            return
        if depth < len(whole):
            column = whole[depth]
            for value in range(int(program.lower[column]), int(program.upper[column]) + 1):
                lower[column] = upper[column] = value
                visit(depth + 1, used + value * matrix[:, column])
        elif program.integer.all():
            limits[-1] = used[-1] - 1e-7
        elif (found := milp(program.cost, constraints=rows, bounds=(lower, upper))).success:
            limits[-1] = min(limits[-1], found.fun - 1e-7)

    visit(0, np.zeros(len(matrix)))
    return limits[-1] + 1e-7 + program.offset
