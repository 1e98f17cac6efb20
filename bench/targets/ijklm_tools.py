"""The IJKLM model in four tools, each in its best sparse idiom, from the same facts to a loaded solver.

x[i,j,k,l,m] ≥ 0 exists where (i,j,k), (j,k,l) and (k,l,m) are all facts, and Σ x ≥ 1 for each i that has any.
Each entry imports its tool and returns the function to time, which gives the solver's columns and rows.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from ...facts import Facts, Name, Relation, Schema
from ...hybrid import Exists, Model, Sum
from ...hybrid.assembly.instance import Instance
from ...hybrid.assembly.matrix import build
from ...hybrid.rules.support import find_support

Builder = Callable[[Facts], tuple[int, int]]

SCHEMA = Schema([Relation(name, [Name(letter) for letter in name]) for name in ("ijk", "jkl", "klm")])


def factmip() -> Builder:
    from ...hybrid.solvers import cbc

    def run(facts: Facts) -> tuple[int, int]:
        model = Model("ijklm", SCHEMA)
        i, j, k, l, m = (
            model.index(over[-1], over) for over in ("ijk.i", "jkl.j", "jkl.k", "klm.l", "klm.m")
        )
        ijk = model.parameter("ijk", i, j, k, source="ijk")
        jkl = model.parameter("jkl", j, k, l, source="jkl")
        klm = model.parameter("klm", k, l, m, source="klm")
        exists = ijk[i, j, k] & jkl[j, k, l] & klm[k, l, m]
        x = model.continuous("x", i, j, k, l, m, where=exists)
        model.constraint(
            "cover", Sum((j, k, l, m), x[i, j, k, l, m]) >= 1, each=i, where=Exists((j, k, l, m), exists)
        )
        instance = Instance(model, facts, model.ask(None))
        loaded = cbc.load(build(instance, find_support(instance, "auto")).program)
        return loaded.solver.num_cols(), loaded.solver.num_rows()

    return run


def _tuples_by_i(facts: Facts) -> dict[str, list[tuple[str, ...]]]:
    ms = defaultdict(list)
    tails: dict[tuple[str, str], list[tuple[str, ...]]] = defaultdict(list)
    for k, l, m in facts.rows("klm"):
        ms[k, l].append(m)
    for j, k, l in facts.rows("jkl"):
        tails[j, k] += [(j, k, l, m) for m in ms[k, l]]
    by_i = defaultdict(list)
    for i, j, k in facts.connection.execute("SELECT * FROM ijk"):
        for tail in tails[j, k]:
            by_i[i].append((i, *tail))
    return by_i


def python_mip() -> Builder:
    import mip

    def run(facts: Facts) -> tuple[int, int]:
        model = mip.Model(solver_name="CBC")
        rows = [[model.add_var() for _ in keys] for keys in _tuples_by_i(facts).values()]
        for variables in rows:
            model.add_constr(mip.LinExpr(variables, [1.0] * len(variables), -1.0, ">"))
        return model.num_cols, model.num_rows

    return run


def pyomo() -> Builder:
    import pyomo.environ as pyo
    from pyomo.contrib.appsi.solvers import Highs

    def run(facts: Facts) -> tuple[int, int]:
        by_i, model = _tuples_by_i(facts), pyo.ConcreteModel()
        model.x = pyo.Var([key for keys in by_i.values() for key in keys], domain=pyo.NonNegativeReals)
        model.cover = pyo.Constraint(
            list(by_i), rule=lambda model, i: pyo.quicksum(model.x[key] for key in by_i[i]) >= 1
        )
        model.objective = pyo.Objective(expr=0)
        solver: Any = Highs(only_child_vars=True)
        solver.set_instance(model)
        return solver._solver_model.getNumCol(), solver._solver_model.getNumRow()

    return run


def linopy() -> Builder:
    import highspy  # noqa: F401
    import linopy
    import pandas as pd
    import xarray as xr

    def run(facts: Facts) -> tuple[int, int]:
        ijk, jkl, klm = (pd.DataFrame(facts.rows(name), columns=list(name)) for name in ("ijk", "jkl", "klm"))
        tuples = ijk.merge(jkl.merge(klm))
        model, flat = linopy.Model(), pd.RangeIndex(len(tuples), name="tuple")
        x = model.add_variables(lower=0, coords=[flat], name="x")
        model.add_constraints(
            x.groupby(xr.DataArray(pd.factorize(tuples["i"])[0], [flat], name="i")).sum() >= 1
        )
        model.add_objective(0 * x.isel(tuple=[0]).sum())
        highs = model.to_highspy(set_names=False)
        return highs.getNumCol(), highs.getNumRow()

    return run


TOOLS = {"factmip": factmip, "python-mip": python_mip, "Pyomo": pyomo, "linopy": linopy}
