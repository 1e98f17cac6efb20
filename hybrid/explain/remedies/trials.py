"""Judges changes: cheaply by the conflict's rows, and finally by solving again."""

from __future__ import annotations

import time
from collections.abc import Sequence

from ....facts import DataError, Facts
from ...assembly.instance import Instance
from ...errors import SolveError
from ...inputs import facts_for
from ...run.options import RunOptions
from ..conflict.oracle import Oracle
from ..conflict.system import System
from ..findings import Change
from ..running import find_any_plan
from ..selections import Selection, build_rows, members_of, selected, table_of
from .changes import changed


class Trials:
    """`seconds` is the time for one solve."""

    def __init__(self, instance: Instance, options: RunOptions, seconds: float, deadline: float) -> None:
        self.instance, self.options, self._seconds = instance, options, seconds
        self._deadline = deadline
        self.ran_out_of_time = False
        self._statuses: dict[tuple[str, ...], str] = {}
        self._latest: tuple[tuple[str, ...], Facts] = ((), instance.facts)

    def after_share(self, share: float) -> float:
        """When this share of the time that is left will have passed."""
        return (now := time.monotonic()) + share * (self._deadline - now)

    def after(self, changes: Sequence[Change]) -> Instance:
        question = self.instance.question
        if self._latest[0] != _key(changes):
            self._latest = _key(changes), facts_for(question, changed(self.instance.facts, changes))
        return Instance(self.instance.model, self._latest[1], question, self.instance.row_limit)

    def status(self, changes: Sequence[Change]) -> str:
        """feasible, infeasible or unknown. Facts that fail their checks have no plan."""
        if _key(changes) not in self._statuses:
            try:
                instance, deadline = (
                    self.after(changes),
                    min(self._deadline, time.monotonic() + self._seconds),
                )
                status, _ = find_any_plan(
                    instance.model, instance.facts, instance.question, self.options, deadline
                )
                self.ran_out_of_time |= status == "unknown" and time.monotonic() >= deadline
            except DataError:
                status = "infeasible"
            except SolveError:
                status = "unknown"
            self._statuses[_key(changes)] = status
        return self._statuses[_key(changes)]

    def leaves(self, before: Instance, rows: Selection, changes: Sequence[Change]) -> bool:
        """Whether the conflict is known to stand after the changes. Its rows are matched by their names."""
        try:
            instance = self.after(changes)
            same = {}
            for constraint, row in selected(before, rows):
                members = members_of(before, row.symbol.sets, rows[constraint.name])
                same[constraint.name] = table_of(instance, row.symbol.sets, members)
            system = System.of(build_rows(instance, same).program)
        except DataError:
            return True
        if (system.lower > system.upper).any():
            return True
        finding = Oracle(system, self.options.solver).screen(system)
        return finding is not None and finding.core is not None


def _key(changes: Sequence[Change]) -> tuple[str, ...]:
    return tuple(change.text for change in changes)
