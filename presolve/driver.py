"""Runs the passes to a fixed point."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from .budget import Budget
from .core import Core
from .log import Log, Reason
from .passes.choices import time_windows
from .passes.cliques import clique_merging, cliques
from .passes.column_pairs import dominating_columns, parallel_columns
from .passes.columns import dominated_columns, fixed_variables, unused_columns
from .passes.duality import binding_rows, dual_bounds, replaceable_columns
from .passes.duplicates import duplicate_rows, substitution, zero_coefficients
from .passes.elimination import doubleton_equations, implied_free_columns, singleton_columns
from .passes.probing import probing
from .passes.row_pairs import cancellation, dominated_rows
from .passes.rows import empty_rows, forcing_rows, impossible_rows, redundant_rows, singleton_rows
from .passes.tightening import big_m, coefficient_strengthening, implied_bounds
from .postsolve import Split
from .program import Floats, Ints, Program
from .proposals import Proposal, Status, Stop
from .tolerances import CANCELLATION, CHECK
from .views import Columns, Rows
from .whole import Whole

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
# Each of these searches the whole program, within a budget of its own.
SEARCHES = (
    time_windows,
    replaceable_columns,
    doubleton_equations,
    dual_bounds,
    binding_rows,
    implied_free_columns,
    dominating_columns,
    coefficient_strengthening,
    cliques,
    cancellation,
    dominated_rows,
    probing,
    clique_merging,
    parallel_columns,
    singleton_columns,
)
PASSES: tuple[str, ...] = tuple(
    each.__name__ for each in (*COLUMN_PASSES, *ROW_PASSES, *MATRIX_PASSES, *SEARCHES)
)
# Without these, the rows that are left read as they were written, so that a method can recognise them.
REWRITING: tuple[str, ...] = ("big_m", *(each.__name__ for each in SEARCHES[2:]))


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

    def project(self, values: Floats) -> Floats:
        """The values of the columns that are left, given those of the original ones. For a start.

        It breaks a row if the presolve has cut off this plan in favour of one that is as good.
        """
        values = values.astype(np.float64)
        for step in self._log.steps:
            if isinstance(step, Split):
                values[step.twins] += step.factors * values[step.columns]
        return values[self.columns]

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

    def column_changes(self, original: int) -> list[Reason]:
        """What the searches did to a column short of removing it, in order."""
        return self._log.remarks_on(False, original)

    def row_changes(self, original: int) -> list[Reason]:
        """How a row was rewritten, in order."""
        return self._log.remarks_on(True, original)


def presolve(program: Program, *, skip: Collection[str] = (), effort: float = 1.0) -> Presolved:
    """Shrink a program, keeping its status and its optimum.

    `skip` names passes to leave out. `effort` scales the budgets of the searches; at 0 none of them runs.
    """
    if unknown := sorted(set(skip) - set(PASSES)):
        raise ValueError(f"There is no presolve pass {unknown[0]!r}. Choose from {', '.join(PASSES)}.")
    core = Core(program)
    status: Status = "reduced"
    reason = ""
    try:
        # Infinite bounds make NaN in lanes that a mask then leaves out.
        with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
            core.check_given_bounds()
            if not set(PASSES) <= set(skip):
                _reach_fixed_point(core, skip)
                _search(core, skip, effort)
    except Stop as stop:
        other = program.row_labels.name(int(stop.other_row)) if stop.other_row >= 0 else ""
        status, reason = stop.status, core.log.sentence(stop.reason, stop.row, stop.column, other)
    reduced, rows, columns = core.state.program()
    # The searches leave rows that hold with nothing to spare. Without them, a solver's tolerance covers more.
    reduced = core.state.with_room_for_doubt(reduced, rows, columns, CANCELLATION if effort else CHECK)
    return Presolved(status, reason, reduced, columns, rows, core.log)


def _reach_fixed_point(core: Core, skip: Collection[str]) -> None:
    state = core.state

    def run(passes: Sequence[Callable[[View], Iterator[Proposal]]], view: View) -> None:
        for each in passes:
            if each.__name__ not in skip:
                for proposal in each(view):
                    core.apply(each.__name__, proposal)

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


def _search(core: Core, skip: Collection[str], effort: float) -> None:
    """Take the searches in turn, and the simple passes after each find, until none is due."""
    chosen = [each for each in SEARCHES if each.__name__ not in skip]
    if not chosen or not effort:
        return
    view = Whole(core.state)
    budgets = {each: Budget.for_size(len(view.terms), effort) for each in chosen}
    while any(budget.is_due(view) for budget in budgets.values()):
        for each, budget in budgets.items():
            if budget.is_due(view):
                before = view
                for proposal in each(view, budget):
                    core.apply(each.__name__, proposal)
                if core.due_columns or core.due_rows:
                    _reach_fixed_point(core, skip)
                    view = Whole(core.state, view.number + 1)
                budget.settle(before, view)
