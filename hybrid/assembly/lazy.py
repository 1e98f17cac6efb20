"""Rows that stay out of a program until a plan breaks them: lazy families, and rows from functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ...presolve.program import Floats, Program
from ..algebra.conditions import Comparison
from ..algebra.expressions import Expression, Term
from ..algebra.indices import Position
from ..algebra.statements import Constraint, Objective, require_bound
from ..algebra.windows import with_plain_subscripts
from ..errors import described, mistake
from ..kit import Plan
from .matrix import Built, costs_of
from .sums import summed_matrix


class LazyRows:
    def __init__(self, built: Built, plan_of: Callable[[Floats], Plan]) -> None:
        self._built, self._plan_of, constraints = built, plan_of, built.instance.constraints
        self.functions = [each for each in constraints if each.rows_from is not None]
        labels, lazy = built.program.row_labels, {each.name for each in constraints if each.lazy}
        self._waiting = np.array([name in lazy for name in labels.families], bool)[labels.family_of]
        self._found: list[tuple[str, Program]] = []
        self._of_families, self._every_column = (
            np.flatnonzero(self._waiting),
            np.arange(built.program.variables),
        )
        self.whole = built.program.with_room_for_rounding()
        self._families = self.whole.take(self._of_families, self._every_column) if lazy else None

    def program(self) -> Program:
        """What a solver is to meet: the rows that are not lazy, and those that have been needed so far."""
        program = self.whole
        if self._waiting.any():
            program = program.take(np.flatnonzero(~self._waiting), self._every_column, program.offset)
        for name, rows in self._found:
            program = program.with_rows(name, rows.matrix, rows.row_lower, rows.row_upper)
        return program

    def admits(self, values: Floats) -> bool:
        """Whether a point meets every lazy row. Those that it breaks join the program."""
        broken = self._of_families[self._families.broken_rows(values)] if self._families else ()
        self._waiting[list(broken)], found = False, len(self._found)
        for function, _, rows in self.rows_for(values):
            if len(at := rows.broken_rows(values)):
                self._found.append((function.name, rows.take(at, self._every_column)))
        return not len(broken) and len(self._found) == found

    def release(self) -> bool:
        """Lets all rows of the lazy families join. False if they already had."""
        waited, self._waiting[:] = bool(self._waiting.any()), False
        return waited

    def rows_for(self, values: Floats) -> Iterator[tuple[Constraint, list[Comparison], Program]]:
        """What each function says to this point: its rows as stated, and as a program."""
        plan = self._plan_of(values) if self.functions else {}
        for function in self.functions:
            assert function.rows_from is not None
            given = function.rows_from(self._built.instance.facts, plan)
            stated = [given] if isinstance(given, Comparison) else [] if given is None else list(given)
            # A sum of no terms compared with a number is a truth value.
            stated = [Expression(()) >= 1 if row is False else row for row in stated if row is not True]
            if stated:
                yield function, stated, self._assembled(function, stated)

    def _assembled(self, function: Constraint, stated: list[Comparison]) -> Program:
        program, parts = self._built.program, [self._linear(function, row) for row in stated]
        columns, values = (np.concatenate([part[side] for part in parts]) for side in (0, 1))
        rows = np.arange(len(parts)).repeat([len(part[0]) for part in parts])
        limits, senses = np.array([0.0 - part[2] for part in parts]), np.array([row.sense for row in stated])
        matrix: csr_array = summed_matrix(rows, columns.astype(int), values, (len(parts), program.variables))
        none = program.take(np.zeros(0, np.int64), self._every_column)
        lower, upper = np.where(senses == "<=", -np.inf, limits), np.where(senses == ">=", np.inf, limits)
        return none.with_rows(function.name, matrix, lower, upper).with_room_for_rounding()

    def _linear(self, function: Constraint, row: Comparison) -> tuple[Floats, Floats, float]:
        """The columns, the coefficients and the constant of left − right."""
        built = self._built
        if (
            not isinstance(row, Comparison)
            or row.sense not in ("<=", ">=", "==")
            or any(
                term.variable and term.variable.symbol.name not in built.families for term in row.difference()
            )
        ):
            cause = f"{function.name} was given {described(row)}, not a linear row of this model."
            raise mistake(cause, "Yield rows such as x[a, b] + x[b, a] <= 1.", function.place)
        columns, values, others = [], [], []
        for term in row.difference():
            if (column := self._column(term)) is None:
                others.append(with_plain_subscripts(term, ()))
            elif column >= 0:
                columns.append(column)
                values.append(term.number)
        require_bound(f"a row of {function.name}", others, (), ())
        rest = Objective(function.name, 1, Expression(tuple(others)))
        cost, constant = costs_of(built.instance, built.families, rest, built.program.variables)
        at = np.flatnonzero(cost)
        return np.append(columns, at), np.append(values, cost[at]), constant

    def _column(self, term: Term) -> int | None:
        """Of a number times one variable, without the cost of a join: -1 if it does not exist."""
        if (ref := term.variable) is None or term.factors or term.divisors or term.conditions or term.summed:
            return None
        members = [each for each in ref.arguments if not isinstance(each, Position)]
        if len(members) < len(ref.arguments):
            return None
        sets = [self._built.instance.set(over) for over in ref.symbol.sets]
        places = tuple(over.find(member) for over, member in zip(sets, members, strict=True))
        if -1 in places:
            at = places.index(-1)
            sets[at].require(members[at], ref.place, f"{members[at]!r} in {ref!r}")
        return self._columns[ref.symbol.name].get(places, -1)

    @cached_property
    def _columns(self) -> dict[str, dict[tuple[int, ...], int]]:
        return {name: family.columns_by_place() for name, family in self._built.families.items()}
