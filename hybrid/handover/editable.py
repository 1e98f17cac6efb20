"""The program as a python-mip model that a user can extend."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..assembly.columns import members_at
from ..assembly.matrix import Built
from ..errors import SolveError
from ..kit import Plan
from ..plans import check_plan, extract_plan
from .names import file_names


class Editable:
    """`mip` is the mip.Model, and `variables["x"]["a1", "j2"]` one of its variables, if the rules kept it.

    Variables and rows have the names that an exported file gives them: `mip.constr_by_name("load(a1)")`.
    """

    def __init__(self, built: Built, sign: int) -> None:
        from ..solvers.cbc import load_publicly, make_exact
        from ..solvers.library import mip

        self._built, program = built, built.program
        filled = np.diff(program.matrix.indptr) > 0
        names = file_names(map(program.column_labels.name, range(program.variables)))
        handed = program.take(np.flatnonzero(filled), np.arange(program.variables))
        rows = file_names(map(handed.row_labels.name, range(handed.constraints)))
        self.mip: Any = load_publicly(handed, names, rows)
        self._columns = list(self.mip.vars)
        # python-mip loses a constant in the objective and a row without terms, so a variable carries both.
        one = self.mip.add_var("one#", lb=1, ub=1)
        if (~filled & ((program.row_lower > 1e-9) | (program.row_upper < -1e-9))).any():
            self.mip.add_constr(one <= 0, "impossible#")
        objective = mip.LinExpr(
            [*self._columns, one], (sign * np.append(program.cost, program.offset)).tolist()
        )
        self.mip.objective = mip.maximize(objective) if sign < 0 else mip.minimize(objective)
        make_exact(self.mip, program)
        self.variables: dict[str, dict[Any, Any]] = {name: {} for name in built.instance.model._variables}
        for name in self.variables.keys() & built.families.keys():
            family = built.families[name]
            for row, column in enumerate(family.column_of.tolist()):
                members = members_at(built.instance, family.variable.sets, family.table, row)
                self.variables[name][members[0] if len(members) == 1 else members] = self._columns[column]

    def plan(self) -> Plan:
        """The solution that `mip` holds, as the model's relations, once it has passed the model's check."""
        if not self.mip.num_solutions:
            raise SolveError("The mip.Model holds no solution. Call its optimize(), and look at the status.")
        instance = self._built.instance
        values = np.array([column.x for column in self._columns], float)
        plan = extract_plan(
            instance, self._built.values(np.where(self._built.program.integer, np.rint(values), values))
        )
        verdict = check_plan(instance.model, instance.facts, instance.question, plan)
        if verdict.violations:
            raise SolveError(f"The plan fails its check: {' '.join(verdict.violations[:3])}")
        return plan
