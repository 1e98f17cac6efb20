"""HiGHS through highspy, as a peer to compare with."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...facts import require_extra
from ...presolve.program import Program
from .protocol import Controls, Outcome

highspy = require_extra("highspy", "highs")

_TINY = 40


def solve(program: Program, controls: Controls) -> Outcome:
    highs = _load(program)
    options: dict[str, object] = {
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 1e-9,
        "random_seed": controls.seed % 2**31,
        "threads": 1,
    }
    options |= {"time_limit": max(0.0, controls.seconds), "mip_max_nodes": controls.nodes or 2**31 - 1}
    options |= (
        {} if controls.cutoff is None or not program.integer.any() else {"objective_bound": controls.cutoff}
    )
    # A binary within the tolerance of 0 must not let a whole unit through a big-M row. HiGHS also spends
    # this tolerance on a better objective, by moving continuous variables past their rows.
    largest, loosest = np.abs(program.matrix.data).max(initial=1), 1e-6 if program.integer.all() else 1e-8
    tolerance = 1e-9 if controls.careful else float(np.clip(1e-3 / largest, 1e-9, loosest))
    options["mip_feasibility_tolerance"] = tolerance
    if controls.careful or not program.integer.any():
        options |= {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    # Its presolve can cut off an optimum, and a tiny program does not need it.
    if controls.careful or program.integer.any() and program.variables <= _TINY:
        options["presolve"] = "off"
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if controls.start is not None:
        highs.setSolution(program.variables, np.arange(program.variables, dtype=np.int32), controls.start)
    highs.cbMipInterrupt.subscribe(lambda event: _poll(event, controls))
    if (on_values := controls.on_values) is not None:
        highs.cbMipImprovingSolution.subscribe(lambda event: on_values(np.array(event.data_out.mip_solution)))
    highs.run()
    return _outcome(highs, program)


def _load(program: Program) -> Any:
    highs, matrix = highspy.Highs(), program.matrix
    highs.setOptionValue("output_flag", False)
    highs.passModel(
        program.variables,
        program.constraints,
        program.nonzeros,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        *(program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        program.integer.astype(np.int32),
    )
    return highs


def _poll(event: Any, controls: Controls) -> None:
    progress = event.data_out
    if -math.inf < progress.mip_dual_bound < progress.mip_primal_bound:
        controls.on_bound(progress.mip_dual_bound)
    if controls.should_stop():
        event.interrupt()


def _outcome(highs: Any, program: Program) -> Outcome:
    status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
    values = np.array(solution.col_value) if info.primal_solution_status == 2 else None
    if status == "kOptimal":
        return Outcome(
            "optimal", values, duals=None if program.integer.any() else np.array(solution.row_dual)
        )
    if status in ("kInfeasible", "kObjectiveBound"):
        return Outcome("infeasible")
    if status in ("kUnbounded", "kUnboundedOrInfeasible"):
        return Outcome("unbounded")
    if status not in ("kTimeLimit", "kInterrupt", "kSolutionLimit", "kIterationLimit"):
        return Outcome("unknown", values, doubt=f"HiGHS ended with status {status[1:]}.")
    proven = program.integer.any() and math.isfinite(info.mip_dual_bound)
    return Outcome(
        "unknown" if values is None else "feasible", values, bound=info.mip_dual_bound if proven else None
    )
