"""CBC through python-mip.

python-mip exposes neither CBC's bulk loader nor its progress callback, so both are called directly, which is
why the two packages are pinned. The fallback is the public interface: slower, and with no live bound.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace
from typing import Any

import cffi
import numpy as np

from ...presolve.program import Floats, Program
from . import clp  # noqa: F401  (loaded with CBC, so that no run pays for it)
from .library import mip
from .protocol import Controls, Outcome
from .snapshot import Snapshots

_ffi = cffi.FFI()
_ffi.cdef("""
    typedef struct {
        int size, kind; double seconds, primal, dual, gap;
        int nodes, has_incumbent, has_bound; const char *source;
    } Progress;
    void Cbc_setProgressCallback(void *, int (*)(void *, const Progress *, void *), void *);
    void Cbc_loadProblem(void *, int, int, const int *, const int *, const double *,
                         const double *, const double *, const double *, const double *, const double *);
""")
try:
    _library: Any = _ffi.dlopen(mip.cbc.libfile)
    _library.Cbc_loadProblem, _library.Cbc_setProgressCallback  # noqa: B018
except (AttributeError, OSError):
    _library = None

# cffi parses a C type when it first meets its text, for about 10 ms. Every run is a fresh fork, so the types
# that a solve meets are parsed here, once; those of python-mip are spelt exactly as in its source.
for _type in ("int[]", "double[]", "int(void *, const Progress *, void *)"):
    _ffi.callback(_type) if "(" in _type else _ffi.typeof(_type)
for _type in (
    "char[512]",
    "int[4096]",
    "double[4096]",
    "\n            void (void *osi_solver, void *osi_cuts, void *app_data, int level, int npass)\n        ",
    "\n            int (void *, int, int, const char *, double, double, double,"
    "\n            int, int *, void *)\n        ",
):
    mip.cbc.ffi.callback(_type) if "(" in _type else mip.cbc.ffi.typeof(_type)

_INFINITE = 1e30
_FINAL_EVENT = 3
# CBC's own limit can cut an LP short and then prune on it, so it is only the backstop behind our callback.
_BACKSTOP_SECONDS = 0.3


def load(program: Program) -> mip.Model:
    """The program in CBC, without a Python object for any variable."""
    if _library is None:
        return load_publicly(program)
    model = _new_model()
    matrix = program.matrix.tocsc()
    numbers = (matrix.data, program.lower, program.upper, program.cost, program.row_lower, program.row_upper)
    _library.Cbc_loadProblem(
        model.solver._model,
        program.variables,
        program.constraints,
        *(_ffi.from_buffer("int[]", array.astype(np.int32)) for array in (matrix.indptr, matrix.indices)),
        *(_ffi.from_buffer("double[]", np.nan_to_num(array.astype(float), copy=False)) for array in numbers),
    )
    set_integer, handle = mip.cbc.cbclib.Cbc_setInteger, model.solver._model
    for column in np.flatnonzero(program.integer).tolist():
        set_integer(handle, column)
    return model


def load_publicly(
    program: Program, names: list[str] | None = None, row_names: list[str] | None = None
) -> mip.Model:
    model = _new_model()
    columns = zip(program.lower.tolist(), program.upper.tolist(), program.integer.tolist(), strict=True)
    variables = [
        model.add_var(
            names[at] if names else "", lower, upper, var_type=mip.INTEGER if whole else mip.CONTINUOUS
        )
        for at, (lower, upper, whole) in enumerate(columns)
    ]
    model.objective = mip.minimize(mip.LinExpr(variables, program.cost.tolist()))
    starts, at, values = (
        array.tolist() for array in (program.matrix.indptr, program.matrix.indices, program.matrix.data)
    )
    for row, (lower, upper) in enumerate(
        zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    ):
        span = slice(starts[row], starts[row + 1])
        for sense, side in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
            if math.isfinite(side):
                model.add_constr(
                    mip.LinExpr([variables[column] for column in at[span]], values[span], -side, sense),
                    row_names[row] + "#upper" * (sense == "<" and math.isfinite(lower)) if row_names else "",
                )
    return model


def _new_model() -> mip.Model:
    model = mip.Model(solver_name="CBC")
    model.verbose = 0
    return model


def solve(program: Program, controls: Controls) -> Outcome:
    deadline = time.monotonic() + controls.seconds
    model = load(program)
    _configure(model, program, controls, deadline)
    watch = _Watch(controls, deadline)
    if _library is not None:
        callback = _ffi.callback("int(void *, const Progress *, void *)", watch.event)
        _library.Cbc_setProgressCallback(model.solver._model, callback, _ffi.NULL)
    status = model.solver.optimize()
    found = status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)
    values = (
        _read(mip.cbc.cbclib.Cbc_getColSolution(model.solver._model), program.variables) if found else None
    )
    watch.snapshots.finish(values)
    if watch.error is not None:
        raise watch.error
    if watch.snapshots.wants_restart and values is not None and controls.on_values is not None:
        controls.on_values(values)
        again = solve(
            program, replace(controls, seconds=deadline - time.monotonic(), start=values, on_values=None)
        )
        return again if again.values is not None else Outcome("feasible", values, bound=watch.bound)
    cut_short = watch.stopped or time.monotonic() > deadline + _BACKSTOP_SECONDS / 2
    if not cut_short and status == mip.OptimizationStatus.OPTIMAL:
        priced = _library is not None and not program.integer.any()
        duals = (
            _read(mip.cbc.cbclib.Cbc_getRowPrice(model.solver._model), program.constraints)
            if priced
            else None
        )
        return Outcome("optimal", values, duals=duals)
    if not cut_short and status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.UNBOUNDED):
        return Outcome("infeasible" if status == mip.OptimizationStatus.INFEASIBLE else "unbounded")
    if not cut_short and status == mip.OptimizationStatus.ERROR:
        return Outcome("unknown", doubt="CBC gave up for numerical reasons.")
    return Outcome("feasible" if found else "unknown", values, bound=watch.bound)


def make_exact(model: mip.Model, program: Program) -> None:
    """Change the defaults under which CBC's "optimal" and "infeasible" can be false."""
    model.max_mip_gap, model.max_mip_gap_abs = 0.0, 1e-9
    # A binary within the tolerance of 0 must not let a whole unit through a big-M row.
    model.integer_tol = float(np.clip(1e-3 / np.abs(program.matrix.data).max(initial=1), 1e-9, 1e-6))
    # Its bound propagation, at the root and at nodes, takes bounds that keep creeping for infeasibility.
    mip.cbc.cbc_set_parameter(model.solver, "boundPropLevel", "singletons")
    mip.cbc.cbc_set_parameter(model.solver, "nodeBoundProp", "off")
    # Its preprocessing cuts off the optimum of about one small program in 2,000.
    model.preprocess = 0
    # By default it passes over plans that are better by less than 1e-5.
    mip.cbc.cbc_set_parameter(model.solver, "increment", "1e-8")


def _configure(model: mip.Model, program: Program, controls: Controls, deadline: float) -> None:
    make_exact(model, program)
    model.solver.set_num_threads(controls.threads if controls.threads > 1 else 0)
    parameters: dict[str, object] = {"progressInterval": 0.1}
    if controls.seed:
        parameters |= {"randomCbcSeed": controls.seed % 2**31, "randomSeed": controls.seed % 2**31}
    if controls.careful or not program.integer.any():
        model.infeas_tol = model.opt_tol = 1e-9
    if controls.careful:
        model.integer_tol = 1e-9
    if controls.plain or controls.careful:
        model.cuts, model.clique = 0, 0
        parameters |= {"heur": "off", "clqstr": "off", "cgraph": "off"}
    for name, value in parameters.items():
        mip.cbc.cbc_set_parameter(model.solver, name, str(value))
    if math.isfinite(deadline):
        model.solver.set_max_seconds(max(0.0, deadline - time.monotonic()) + _BACKSTOP_SECONDS)
    if controls.nodes:
        model.solver.set_max_nodes(controls.nodes)
    if controls.cutoff is not None:
        # It is handed on as text with six digits, which must not round it down.
        model.solver.set_cutoff(controls.cutoff + 1e-5 * abs(controls.cutoff))
    if controls.start is not None and program.integer.any():
        whole = np.flatnonzero(program.integer)
        mip.cbc.cbclib.Cbc_setMIPStartI(
            model.solver._model, len(whole), whole.tolist(), controls.start[whole].tolist()
        )


def _read(pointer: Any, count: int) -> Floats:
    return np.frombuffer(mip.cbc.ffi.buffer(pointer, 8 * count), float).copy() if count else np.zeros(0)


class _Watch:
    """Follows CBC's progress. Its final bound can be false after a stop, so only earlier ones are kept."""

    def __init__(self, controls: Controls, deadline: float) -> None:
        self.controls, self.deadline = controls, deadline
        self.bound: float | None = None
        self.stopped = False
        self.error: BaseException | None = None
        self.snapshots = Snapshots(controls)

    def event(self, _model: Any, progress: Any, _data: Any) -> int:
        if progress.kind == _FINAL_EVENT:
            return 0
        try:
            self.stopped |= time.monotonic() >= self.deadline or self.controls.should_stop()
            if not self.stopped:
                self._note_bound(progress)
                self.stopped = self.snapshots.tick(progress.primal if progress.has_incumbent else None)
        except BaseException as error:
            self.error, self.stopped = error, True
        return int(self.stopped)

    def _note_bound(self, progress: Any) -> None:
        ceiling = progress.primal if progress.has_incumbent else _INFINITE
        floor = -_INFINITE if self.bound is None else self.bound
        if progress.has_bound and floor < progress.dual < ceiling - 1e-9 * max(1, abs(ceiling)):
            self.bound = progress.dual
            self.controls.on_bound(progress.dual)
