"""Variables that only keep their distance from each other, such as start times, as a theory of clingo."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import clingcon
import clingo
import numpy as np

from .....presolve.program import Flags, Floats, Program
from ...structure.differences import difference_unit
from ...structure.numbers import integral_scale
from ...structure.rows import Rows
from .ladders import LARGEST, Ladders, Untranslatable

_MOST_CASES = 64


def time_scale(program: Program, rows: Rows, timed: Flags) -> float:
    """Ticks to the unit, such that whole ticks lose no optimum: differences are totally unimodular."""
    unit = difference_unit(rows, timed)
    terms = (unit > 0)[rows.row] & ~timed[rows.column]
    figures = np.r_[
        rows.value[terms] / unit[rows.row[terms]], (rows.limit / np.where(unit > 0, unit, np.inf))
    ]
    figures = np.r_[
        figures, program.lower[timed], program.upper[timed], [1.0] * bool(program.integer[timed].any())
    ]
    scale = integral_scale(figures[np.isfinite(figures)])
    if not scale or scale != 1 and program.integer[timed].any():
        raise Untranslatable("The times are not multiples of one unit.")
    return scale


class Times:
    def __init__(self, control: clingo.Control, program: Program, timed: Flags, scale: float) -> None:
        self.program, self.timed, self.scale = program, timed, scale
        self.theory: Any = clingcon.ClingconTheory()  # type: ignore[no-untyped-call]
        self.theory.register(control)
        self._longest = 0

    def add_bounds(self, backend: clingo.Backend) -> None:
        """After the rows. Some optimum is a vertex, where a time is a bound and a path of limits."""
        lower, upper = (
            np.rint(bound[self.timed] * self.scale) for bound in (self.program.lower, self.program.upper)
        )
        finite = np.abs(np.r_[lower, upper][np.isfinite(np.r_[lower, upper])])
        horizon = finite.max(initial=0) + self._longest * len(lower)
        if horizon >= LARGEST / 2:
            raise Untranslatable("The times are too large for clingo's integers.")
        ends = (np.clip(bound, -horizon, horizon).astype(int).tolist() for bound in (lower, upper))
        for column, low, high in zip(np.flatnonzero(self.timed).tolist(), *ends, strict=True):
            self.require(backend, [], {column: 1}, high)
            self.require(backend, [], {column: -1}, -low)

    def add_rows(self, ladders: Ladders, rows: Rows) -> None:
        """A difference for each case of the row's discrete terms, unless the bounds already keep it."""
        factor = self.scale / difference_unit(rows, self.timed)
        values, limits = np.rint(rows.value * factor[rows.row]), np.rint(rows.limit * factor).tolist()
        timed = self.timed[rows.column]
        plus, minus = (
            (rows.total((rows.column + 1) * (timed & side)) - 1).astype(int)
            for side in (values > 0, values < 0)
        )
        widest = (
            (np.r_[self.program.upper, 0][plus] - np.r_[self.program.lower, 0][minus]) * self.scale
        ).tolist()
        for row, (start, stop) in enumerate(itertools.pairwise(rows.matrix.indptr.tolist())):
            terms = start + (~timed[start:stop]).nonzero()[0]
            if len(terms) == 1 and ladders.is_binary(column := rows.column[terms[0]]):
                on, value = ladders.literal(column), values[terms[0]]
                cases = [[(on if value > 0 else -on, max(value, 0)), (0, min(value, 0))]]
            else:
                cases = [
                    ladders.stretches(*table) for table in ladders.tables(rows.column[terms], values[terms])
                ]
            if len(cases) > 1 and math.prod(map(len, cases)) > _MOST_CASES:
                raise Untranslatable("A row ties a time to too many other variables.")
            for case in itertools.product(*cases):
                if (limit := limits[row] - sum(value for _, value in case)) < widest[row]:
                    self._longest = max(self._longest, abs(int(limit)))
                    terms_of_row = {
                        column: sign for column, sign in ((plus[row], 1), (minus[row], -1)) if column >= 0
                    }
                    self.require(
                        ladders.backend, [each for each, _ in case if each], terms_of_row, int(limit)
                    )

    def require(
        self, backend: clingo.Backend, body: Sequence[int], terms: Mapping[int, int], limit: int
    ) -> None:
        """Σ factor · column ≤ limit in ticks, where the body holds."""
        if max(abs(limit), *map(abs, terms.values())) >= LARGEST:
            raise Untranslatable("The times are too large for clingo's integers.")
        number, function = backend.add_theory_term_number, backend.add_theory_term_function
        products = (
            function("*", [number(factor), function("t", [number(int(at))])]) for at, factor in terms.items()
        )
        elements = [backend.add_theory_element([product], []) for product in products]
        atom = backend.add_theory_atom_with_guard(
            backend.add_theory_term_string("__sum_h"), elements, "<=", number(limit)
        )
        backend.add_rule([atom], body)

    def values(self, model: clingo.Model) -> Floats:
        values = np.zeros(self.program.variables)
        for symbol, ticks in self.theory.assignment(model.thread_id):
            values[symbol.arguments[0].number] = int(ticks) / self.scale
        return values
