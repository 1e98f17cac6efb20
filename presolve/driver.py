"""Runs the passes to a fixed point."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from .column_passes import dominated_columns, fixed_variables, unused_columns
from .core import Core
from .log import Log, Reason
from .matrix_passes import duplicate_rows, substitution, zero_coefficients
from .program import Floats, Ints, Program
from .proposals import Proposal, Status, Stop
from .row_passes import empty_rows, forcing_rows, impossible_rows, redundant_rows, singleton_rows
from .tightening import big_m, implied_bounds
from .views import Columns, Rows

View = TypeVar("View", Rows, Columns)

COLUMN_PASSES = (fixed_variables, unused_columns, dominated_columns)
# These share one snapshot. big_m writes limits, so it comes before forcing_rows, whose fixings move them.
ROW_PASSES = (
    empty_rows,
    impossible_rows,
    redundant_rows,
    singleton_rows,
    big_m,
    forcing_rows,
    implied_bounds,
)
MATRIX_PASSES = (zero_coefficients, duplicate_rows, substitution)
PASSES: tuple[str, ...] = tuple(each.__name__ for each in (*COLUMN_PASSES, *ROW_PASSES, *MATRIX_PASSES))
# Without these, the rows that are left read as they were written, so that a method can recognise them.
REWRITING: tuple[str, ...] = ("big_m",)


@dataclass(frozen=True)
class Presolved:
    """A smaller program with the same optimum, and the way back. Solve it only if `status` is "reduced"."""

    status: Status
    reason: str
    program: Program
    columns: Ints
    rows: Ints
    _log: Log = field(repr=False)

    def restore(self, values: Floats) -> Floats:
        """The values of the original columns, given those of the columns that are left."""
        if len(values) != len(self.columns):
            raise ValueError(f"Got {len(values)} values for the {len(self.columns)} columns that are left.")
        return self._log.undo(self.columns, values)

    def removed(self) -> dict[str, dict[str, dict[str, int]]]:
        """For each pass that removed anything, the variables and the constraints by family."""
        log = self._log
        counts = {
            name: {"variables": log.columns.counts(name), "constraints": log.rows.counts(name)}
            for name in PASSES
        }
        return {name: kinds for name, kinds in counts.items() if any(kinds.values())}

    def changed(self) -> dict[str, int]:
        """How many bounds and coefficients were tightened, and how many row limits and zeros dropped."""
        return dict(self._log.changes)

    def why_column(self, original: int) -> Reason | None:
        return self._log.why_column(original)

    def why_row(self, original: int) -> Reason | None:
        return self._log.why_row(original)


def presolve(program: Program, *, skip: Collection[str] = ()) -> Presolved:
    """Shrink a program, keeping its status and its optimum. `skip` names passes to leave out."""
    if unknown := sorted(set(skip) - set(PASSES)):
        raise ValueError(f"There is no presolve pass {unknown[0]!r}. Choose from {', '.join(PASSES)}.")
    core = Core(program)
    status: Status = "reduced"
    reason = ""
    try:
        # Infinite bounds make NaN in lanes that a mask then leaves out.
        with np.errstate(invalid="ignore", over="ignore"):
            _reach_fixed_point(core, skip)
    except Stop as stop:
        other = program.row_labels.name(int(stop.other_row)) if stop.other_row >= 0 else ""
        status, reason = stop.status, core.log.sentence(stop.reason, stop.row, stop.column, other)
    reduced, rows, columns = core.state.program()
    return Presolved(status, reason, reduced, columns, rows, core.log)


def _reach_fixed_point(core: Core, skip: Collection[str]) -> None:
    state = core.state

    def run(passes: Sequence[Callable[[View], Iterator[Proposal]]], view: View) -> None:
        for each in passes:
            if each.__name__ not in skip:
                for proposal in each(view):
                    core.apply(each.__name__, proposal)

    core.check_given_bounds()
    while True:
        patient = True
        while core.due_columns or core.due_rows:
            columns = core.due_columns.take(state.live_column, state.column_starts, patient)
            if len(columns):
                run(COLUMN_PASSES, Columns(state, columns))
            rows = core.due_rows.take(state.live_row, state.row_starts, patient)
            if len(rows):
                run(ROW_PASSES, Rows(state, rows))
            patient = bool(len(columns) or len(rows))
        view = Rows(state, state.live_row.nonzero()[0])
        run(MATRIX_PASSES, view)
        if not (core.due_columns or core.due_rows):
            return
