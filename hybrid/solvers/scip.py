"""SCIP through PySCIPOpt, so that an effect can be told from one solver's luck."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...facts import require_extra
from ...presolve.program import Floats, Program
from .protocol import Controls, Outcome

pyscipopt = require_extra("pyscipopt", "scip")

_ENDLESS = 1e20
_LIMITS = ("timelimit", "userinterrupt", "nodelimit", "totalnodelimit")


def solve(program: Program, controls: Controls) -> Outcome:
    if not program.integer.any() and (outcome := _solve_linear(program, controls)) is not None:
        return outcome
    scip, columns = _load(program)
    _configure(scip, program, controls)
    if controls.start is not None:
        start = scip.createSol()
        for column, value in zip(columns, controls.start.tolist(), strict=True):
            scip.setSolVal(start, column, value)
        scip.addSol(start)

    def best() -> Floats | None:
        solution = scip.getBestSol() if scip.getNSols() else None
        return solution and np.array([scip.getSolVal(solution, column) for column in columns])

    def bound() -> float | None:
        return float(found) if abs(found := scip.getDualbound()) < _ENDLESS else None

    raised: list[BaseException] = []

    def poll(_: object, event: Any) -> None:
        try:
            if event.getType() == events.BESTSOLFOUND:
                if controls.on_values is not None and (values := best()) is not None:
                    controls.on_values(values)
            elif (proven := bound()) is not None and proven < scip.getPrimalbound():
                controls.on_bound(proven)
            stop = controls.should_stop()
        except BaseException as error:  # PySCIPOpt would print it and carry on
            raised.append(error)
            stop = True
        if stop and scip.getStage() != pyscipopt.SCIP_STAGE.INITSOLVE:
            scip.interruptSolve()

    events = pyscipopt.SCIP_EVENTTYPE
    scip.attachEventHandlerCallback(poll, [events.BESTSOLFOUND, events.LPSOLVED, events.NODESOLVED])
    try:
        scip.optimizeNogil()
    except Exception as error:  # PySCIPOpt has no class of its own for numerical trouble
        return Outcome("unknown", doubt=f"SCIP gave up: {error}")
    if raised:
        raise raised[0]
    status = scip.getStatus()
    if status in ("infeasible", "unbounded", "inforunbd"):
        return Outcome("infeasible" if status == "infeasible" else "unbounded")
    values = best()
    if status == "optimal":
        return Outcome("optimal", values)
    if status not in _LIMITS:
        return Outcome("unknown", values, doubt=f"SCIP ended with status {status}.")
    return Outcome("unknown" if values is None else "feasible", values, bound=bound())


def _configure(scip: Any, program: Program, controls: Controls) -> None:
    # A binary within the tolerance of 0 must not let a whole unit through a big-M row. SCIP's tolerance
    # is relative to a row's limit as well. Below 1e-7 its LP solver refuses the retries that it asks for.
    sides = np.abs(np.concatenate([program.matrix.data, program.row_lower, program.row_upper]))
    fine = controls.careful or sides[np.isfinite(sides)].max(initial=1) > 1e3
    scip.setParams(
        {
            "limits/time": min(max(0.0, controls.seconds), _ENDLESS),
            "limits/totalnodes": controls.nodes or -1,
            "randomization/randomseedshift": controls.seed % 2**31,
            "numerics/feastol": 1e-7 if fine else 1e-6,
            "misc/catchctrlc": False,
        }
    )
    if controls.careful:
        scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
        scip.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    if controls.cutoff is not None and program.integer.any():
        scip.setObjlimit(controls.cutoff)


def _load(program: Program) -> tuple[Any, list[Any]]:
    scip = pyscipopt.Model()
    scip.hideOutput()
    given = zip(
        _finite(program.lower),
        _finite(program.upper),
        program.cost.tolist(),
        program.integer.tolist(),
        strict=True,
    )
    columns = [
        scip.addVar("", "I" if whole else "C", lower, upper, cost) for lower, upper, cost, whole in given
    ]
    terms = [pyscipopt.scip.Term(column) for column in columns]
    for row, lower, upper in zip(
        _rows(program), _finite(program.row_lower), _finite(program.row_upper), strict=True
    ):
        total = pyscipopt.Expr({terms[column]: value for column, value in row})
        scip.addCons(pyscipopt.scip.ExprCons(total, lower, upper))
    return scip, columns


def _solve_linear(program: Program, controls: Controls) -> Outcome | None:
    """By SCIP's LP solver, which alone gives every row's dual. None unless it finds the optimum."""
    lp, parameters = pyscipopt.LP(), pyscipopt.SCIP_LPPARAM
    endless = lp.infinity()
    lp.addCols(
        [[]] * program.variables,
        program.cost.tolist(),
        _finite(program.lower, endless),
        _finite(program.upper, endless),
    )
    lp.addRows(list(_rows(program)), _finite(program.row_lower, endless), _finite(program.row_upper, endless))
    lp.setRealParam(parameters.FEASTOL, 1e-9)
    lp.setRealParam(parameters.DUALFEASTOL, 1e-9)
    if math.isfinite(controls.seconds):
        lp.setRealParam(parameters.LPTILIM, max(controls.seconds, 1e-3))
    try:
        lp.solve()
    except Exception:  # numerical trouble, which SCIP proper may get round
        return None
    return (
        Outcome("optimal", np.array(lp.getPrimal()), duals=np.array(lp.getDual())) if lp.isOptimal() else None
    )


def _rows(program: Program) -> Iterator[list[tuple[int, float]]]:
    cells, starts = (
        list(zip(program.matrix.indices.tolist(), program.matrix.data.tolist(), strict=True)),
        program.matrix.indptr.tolist(),
    )
    for start, end in zip(starts, starts[1:], strict=False):
        yield [cell for cell in cells[start:end] if cell[1]]


def _finite(values: Floats, endless: float = _ENDLESS) -> list[float]:
    clipped: list[float] = values.clip(-endless, endless).tolist()
    return clipped
