"""The one place that changes the program: it applies proposals, logs them and notes what to look at again."""

import numpy as np

from .agenda import Agenda
from .arrays import Runs, distinct, finite_size, run_starts
from .log import Log
from .program import Flags, Floats, Ints, Program
from .proposals import (
    AddTerms,
    DropRows,
    DropSides,
    DropTerms,
    Fix,
    MergeColumns,
    MergeRows,
    PoolColumns,
    Proposal,
    Remark,
    Rewrite,
    Stop,
    Substitute,
    Tighten,
)
from .rewriting import add_terms, identify, pool, substitute
from .state import State
from .tolerances import NOISE, REDUCTION


class Core:
    def __init__(self, program: Program) -> None:
        self.state, self.log = State(program), Log(program)
        self.due_rows, self.due_columns = Agenda(program.constraints), Agenda(program.variables)

    def check_given_bounds(self) -> None:
        state = self.state
        self._narrow(np.arange(len(state.cost)), state.lower, state.upper)
        self._settle_limits(np.arange(len(state.row_lower)), "{row} has limits that no value meets")

    def apply(self, pass_name: str, proposal: Proposal) -> None:
        """A batch may name what an earlier one removed: the first reason stands."""
        match proposal:
            case Stop():
                raise proposal
            case DropTerms(terms):
                self.state.stored[terms] = False
                self.log.changes["zeros"] += len(terms)
            case DropRows():
                self._drop_rows(pass_name, proposal)
            case DropSides(without_lower, without_upper):
                self.state.row_lower[without_lower], self.state.row_upper[without_upper] = -np.inf, np.inf
                self.log.changes["limits"] += len(without_lower) + len(without_upper)
                self._revisit(np.append(without_lower, without_upper))
            case Tighten():
                self._tighten(proposal)
            case Fix():
                self._fix(pass_name, proposal)
            case MergeColumns():
                self._merge_columns(pass_name, proposal)
            case MergeRows():
                self._merge_rows(pass_name, proposal)
            case Rewrite(terms, coefficients, rows, row_lower, row_upper, doubt):
                self.state.coefficient[terms], self.state.size[terms] = coefficients, np.abs(coefficients)
                self.state.row_lower[rows], self.state.row_upper[rows] = row_lower, row_upper
                self.state.row_doubt[rows] += doubt
                self.state.stored[terms] = coefficients != 0
                self.log.changes["coefficients"] += int(np.count_nonzero(coefficients))
                self.due_rows.add(rows)
            case Remark():
                self.log.remarks.append((pass_name, proposal))
            case AddTerms():
                self._add_terms(proposal)
            case Substitute(_, formulas):
                self._add_terms(substitute(self.state, self.log, pass_name, proposal))
                self.due_columns.add(formulas.indices.astype(np.int64))
            case PoolColumns(columns, twins, _, reason):
                self.log.columns.note(columns, pass_name, reason, None, twins)
                self.due_rows.add(pool(self.state, self.log, proposal))
                self.due_columns.add(twins)

    def _add_terms(self, added: AddTerms) -> None:
        add_terms(self.state, added)
        self.due_columns.add(added.columns)
        self._revisit(distinct(added.shifted))

    def _revisit(self, rows: Ints) -> None:
        self.due_rows.add(rows)
        self.due_columns.add(self.state.column[self.state.terms_of_rows(rows)[0]])

    def _drop_rows(self, pass_name: str, drop: DropRows) -> None:
        live = self.state.live_row[drop.rows]
        rows = drop.rows[live]
        self.log.rows.note(rows, pass_name, drop.reason, _some(drop.columns, live), _some(drop.twins, live))
        self.state.live_row[rows] = False
        self.due_columns.add(self.state.column[self.state.terms_of_rows(rows)[0]])

    def _tighten(self, tighten: Tighten) -> None:
        state, columns = self.state, tighten.columns
        integer = state.integer[columns]
        lower = np.where(integer, np.ceil(tighten.lower - tighten.doubt), tighten.lower)
        upper = np.where(integer, np.floor(tighten.upper + tighten.doubt), tighten.upper)
        news = ((lower > state.lower[columns]) | (upper < state.upper[columns])).nonzero()[0]
        if not len(news):
            return
        news = news[columns[news].argsort(kind="stable")]
        columns, lower, upper = columns[news], lower[news], upper[news]
        first = run_starts(columns)
        changed = columns[first]
        best_lower, best_upper = np.maximum.reduceat(lower, first), np.minimum.reduceat(upper, first)
        place = changed.searchsorted(columns)
        decisive = (lower == best_lower[place]) & (lower > state.lower[columns])
        decisive |= (upper == best_upper[place]) & (upper < state.upper[columns])
        state.bounding_row[columns[decisive]] = tighten.rows[news[decisive]]
        np.maximum.at(
            state.column_doubt, columns[decisive], np.where(integer, 0.0, tighten.doubt)[news[decisive]]
        )
        state.times_tightened[changed] += 1
        self.log.changes["bounds"] += len(changed)
        self._narrow(changed, best_lower, best_upper)
        self.due_columns.add(changed)
        self.due_rows.add(state.row[state.terms_of_columns(changed)[0]])

    def _narrow(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        """Intersect the bounds of distinct columns. Bounds that cross by no more than noise meet."""
        state = self.state
        integer, doubt = state.integer[columns], state.column_doubt[columns]
        old_lower, old_upper = state.lower[columns], state.upper[columns]
        lower, upper = np.maximum(lower, old_lower), np.minimum(upper, old_upper)
        lower = np.where(integer, np.ceil(lower - REDUCTION - doubt), lower) + 0.0
        upper = np.where(integer, np.floor(upper + REDUCTION + doubt), upper) + 0.0
        crossed = ((lower > upper) | (lower == np.inf) | (upper == -np.inf)).nonzero()[0]
        if len(crossed):
            terms, owner = state.terms_of_columns(columns[crossed])
            weight = Runs(owner, len(crossed)).total(np.abs(state.coefficient[terms]), np.maximum)
            allowed = (
                REDUCTION / np.maximum(weight, 1.0) + 2 * doubt[crossed] + NOISE * finite_size(lower[crossed])
            )
            empty = integer[crossed] | ~(lower[crossed] - upper[crossed] <= allowed)
            for column in columns[crossed[empty]][:1]:
                row = state.bounding_row[column]
                reason = "{column} has no value within its bounds" + (
                    " that {row} allows" if row >= 0 else ""
                )
                raise Stop("infeasible", reason, row, column)
            state.column_doubt[columns[crossed]] += lower[crossed] - upper[crossed]
            lower[crossed] = upper[crossed] = upper[crossed].clip(old_lower[crossed], old_upper[crossed])
        state.lower[columns], state.upper[columns] = lower, upper
        state.column_doubt[columns[integer]] = 0.0

    def _fix(self, pass_name: str, fix: Fix) -> None:
        state = self.state
        chosen = state.live_column[fix.columns].nonzero()[0]
        if not len(chosen):
            return
        chosen = chosen[fix.columns[chosen].argsort(kind="stable")]
        chosen = chosen[run_starts(fix.columns[chosen])]
        columns = fix.columns[chosen]
        values = fix.values[chosen].clip(state.lower[columns], state.upper[columns]) + 0.0
        self.log.columns.note(
            columns, pass_name, fix.reason, _some(fix.rows, chosen), _some(fix.twins, chosen)
        )
        self.log.values[columns] = state.lower[columns] = state.upper[columns] = values
        state.live_column[columns] = False
        state.offset += float((state.cost[columns] * values).sum())
        terms, owner = state.terms_of_columns(columns)
        self.due_rows.add(state.row[terms])
        moving = ((values != 0) | (state.column_doubt[columns] != 0))[owner]
        if moving.any():
            self._move_to_limits(np.sort(terms[moving]))

    def _move_to_limits(self, terms: Ints) -> None:
        state = self.state
        first, columns = run_starts(state.row[terms]), state.column[terms]
        rows, values = state.row[terms[first]], state.lower[columns]
        shift = np.add.reduceat(state.coefficient[terms] * values, first)
        doubt = state.size[terms] * (NOISE * np.abs(values) + state.column_doubt[columns])
        state.row_lower[rows] -= shift
        state.row_upper[rows] -= shift
        nearer_limit = np.minimum(np.abs(state.row_lower[rows]), np.abs(state.row_upper[rows]))
        state.row_doubt[rows] += np.add.reduceat(doubt, first) + NOISE / 4 * finite_size(nearer_limit)

    def _merge_columns(self, pass_name: str, merge: MergeColumns) -> None:
        state = self.state
        kept, lower, upper = identify(state, self.log, pass_name, merge)
        self._narrow(kept, lower, upper)
        self.due_columns.add(kept)
        touched = np.zeros(len(state.cost), bool)
        touched[kept] = True
        self.due_rows.add(state.row[touched[state.column]])

    def _merge_rows(self, pass_name: str, merge: MergeRows) -> None:
        state, rows, twins = self.state, merge.rows, merge.twins
        ends = state.row_lower[rows] * merge.factors, state.row_upper[rows] * merge.factors
        lower, upper = np.where(merge.factors > 0, ends, ends[::-1])
        np.maximum.at(state.row_lower, twins, lower)
        np.minimum.at(state.row_upper, twins, upper)
        np.maximum.at(state.row_doubt, twins, state.row_doubt[rows] * np.abs(merge.factors))
        self._settle_limits(
            twins, "{row} and {other} have the same terms, and limits that exclude each other", rows
        )
        self._drop_rows(pass_name, DropRows(rows, merge.reason, twins=twins))
        self.due_rows.add(twins)

    def _settle_limits(self, rows: Ints, reason: str, others: Ints | None = None) -> None:
        state = self.state
        lower, upper = state.row_lower[rows], state.row_upper[rows]
        allowed = state.row_tolerance[rows] + 2 * (state.row_doubt[rows] + NOISE * finite_size(lower))
        for place in ((lower > upper + allowed) | (lower == np.inf) | (upper == -np.inf)).nonzero()[0][:1]:
            raise Stop("infeasible", reason, rows[place], other_row=-1 if others is None else others[place])
        state.row_lower[rows] = np.minimum(lower, upper)


def _some(positions: Ints | None, chosen: Ints | Flags) -> Ints | None:
    return None if positions is None else positions[chosen]
