"""One peer on one program, in a process of its own: the arrays on standard input, JSON on standard output.

It imports nothing of factmip, for OR-Tools and CBC cannot share a process. The clock runs only while the peer
solves: reading the data, building the matrix and handing it over are free.
"""

import json
import math
import pickle
import sys
import time
from typing import Any

import numpy as np

Answer = tuple[bool, float | None, float]


def _rows(p: dict[str, Any]) -> Any:
    for row, (lower, upper) in enumerate(zip(p["row_lower"].tolist(), p["row_upper"].tolist(), strict=True)):
        terms = slice(*p["starts"][row : row + 2])
        yield lower, upper, p["columns"][terms].tolist(), p["values"][terms].tolist()


def highs(p: dict[str, Any], limit: float) -> Answer:
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        solver.setOptionValue(name, value)
    sizes = len(p["cost"]), len(p["row_lower"]), len(p["values"])
    figures = (p[name] for name in ("cost", "lower", "upper", "row_lower", "row_upper"))
    matrix = p["starts"].astype(np.int32), p["columns"].astype(np.int32), p["values"]
    solver.passModel(*sizes, 2, 1, 0.0, *figures, *matrix, p["integer"].astype(np.int32))
    started = time.monotonic()
    solver.run()
    found = solver.getInfo().primal_solution_status == 2
    proven = solver.getModelStatus().name == "kOptimal"
    return proven, solver.getInfo().objective_function_value if found else None, time.monotonic() - started


def scip(p: dict[str, Any], limit: float) -> Answer:
    import pyscipopt

    model: Any = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", limit)
    columns = zip(*(p[name].tolist() for name in ("integer", "lower", "upper", "cost")), strict=True)
    x = [model.addVar("", "CI"[whole], lower, upper, cost) for whole, lower, upper, cost in columns]
    for lower, upper, at, values in _rows(p):
        terms = pyscipopt.quicksum(value * x[column] for column, value in zip(at, values, strict=True))
        model.addCons(pyscipopt.ExprCons(terms, max(lower, -1e20), min(upper, 1e20)))
    started = time.monotonic()
    model.optimize()
    return (
        model.getStatus() == "optimal",
        model.getObjVal() if model.getNSols() else None,
        time.monotonic() - started,
    )


def cpsat(p: dict[str, Any], limit: float) -> Answer:
    """Through its own reader of MIPs, which scales the rows and takes continuous variables for integers."""
    from ortools.linear_solver.python import model_builder_helper
    from scipy.sparse import csr_matrix

    model: Any = model_builder_helper.ModelBuilderHelper()
    matrix = csr_matrix((p["values"], p["columns"], p["starts"]), (len(p["row_lower"]), len(p["cost"])))
    model.fill_model_from_sparse_data(
        p["lower"], p["upper"], p["cost"], p["row_lower"], p["row_upper"], matrix
    )
    for column in np.flatnonzero(p["integer"]).tolist():
        model.set_var_integrality(column, True)
    solver: Any = model_builder_helper.ModelSolverHelper("sat")
    solver.set_time_limit_in_seconds(limit)
    solver.set_solver_specific_parameters("num_workers:2")
    started = time.monotonic()
    solver.solve(model)
    objective = solver.objective_value() if solver.has_solution() else None
    return solver.status().name == "OPTIMAL", objective, time.monotonic() - started


if __name__ == "__main__":
    program = pickle.load(sys.stdin.buffer)
    proven, objective, seconds = globals()[sys.argv[1]](program, float(sys.argv[2]))
    objective = None if objective is None or not math.isfinite(objective) else objective + program["offset"]
    print(json.dumps({"proven": proven, "objective": objective, "seconds": seconds}))
