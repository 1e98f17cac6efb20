"""Takes a solver's word only on programs that it gets right, and only where its plan bears it out.

Nearly always that is one call. Otherwise big constants are shrunk, and the integers that carry them are
branched on here, each branch bounded by a relaxation with moderate numbers. What stays open is not proven.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from ...presolve.program import Floats, Program
from .evidence import cleaned, meets, polished, priced_bound, trivial_bound, without_dust
from .protocol import Controls, Outcome, Solver
from .ranges import doubt_about, is_delicate, is_wide, narrowed
from .scaling import ask
from .shrinking import Shrunk, boxed, shrunk

# Branching here is slow, so it is given up after so many branches, or so many terms in all of them.
_MOST_BRANCHES, _MOST_TERMS = 600, 200_000
_NODES_FOR_A_PLAN, _NODES_FOR_A_BRANCH = 100, 5000


class Proof:
    def __init__(self, program: Program, controls: Controls, solver: Solver) -> None:
        self.program, self.controls, self.solver = program, controls, solver
        self.deadline = time.monotonic() + controls.seconds
        self.best: Floats | None = None
        self.duals: Floats | None = None
        self.doubt: str | None = None
        self._published: Floats | None = None
        if controls.start is not None:
            self._keep(cleaned(program, controls.start))
            self._published = self.best

    def by_prices(self) -> Outcome | None:
        """An LP's optimum, if its prices prove it. That holds for numbers of any range."""
        answer = self._ask(Shrunk.whole(self.program), cutoff=None)
        self.duals = answer.duals
        if answer.duals is None or not self._reached(bound := priced_bound(self.program, answer.duals)):
            return None
        return self._outcome(bound)

    def by_search(self) -> Outcome:
        root = self._root()
        waiting, bounds = [(self.program, trivial_bound(self.program))], [math.inf]
        for visit in range(1 + min(_MOST_BRANCHES, _MOST_TERMS // (1 + self.program.nonzeros))):
            if not waiting or visit and self._stopped():
                break
            part, floor = waiting.pop()
            if visit and self._reached(floor) or (small := self._shrunk(part) if visit else root) is None:
                continue
            answer = self._bound(small, first=not visit)
            floor = math.inf if answer.status == "infeasible" else max(floor, _or_less(answer.bound))
            if floor == math.inf or self._reached(floor):
                continue
            limited = answer.status in ("feasible", "unknown") and not answer.doubt
            if not limited or is_wide(small.program):
                self.doubt = self.doubt or doubt_about(small.program)
            branches = [] if limited else _branches(part, small, answer.values)
            waiting += [(branch, floor) for branch in branches]
            bounds += [] if branches else [floor]
        return self._outcome(min([*bounds, *(floor for _, floor in waiting)]))

    def _root(self) -> Shrunk | None:
        """The program, shrunk by ever better plans for as long as it is wide."""
        if not is_wide(self.program):
            return Shrunk.whole(self.program)
        small, tries = self._shrunk(self.program), [(True, _NODES_FOR_A_PLAN), (False, _NODES_FOR_A_PLAN)]
        for box, nodes in tries:
            if small is None or not is_wide(small.program) or self._stopped():
                break
            if (part := self._shrunk(boxed(self.program)) if box else small) is not None:
                known, limit = self.best, self.controls.nodes or nodes
                if self._ask(part, nodes=limit).status in ("feasible", "unknown") and nodes:
                    tries += [] if self.controls.nodes else [(box, 0)]
                small = small if self.best is known else self._shrunk(self.program)
        return small

    def _bound(self, small: Shrunk, first: bool) -> Outcome:
        """What is known of the best plan in a part: the solver's word on it, or on a relaxation."""
        program, ceiling = small.program, self._ceiling()
        if (wide := is_wide(program)) and not program.integer.any():
            answer = self._ask(small, cutoff=None, careful=True)
            if answer.duals is not None:
                return replace(answer, bound=priced_bound(program, answer.duals))
        if wide or not first:
            nodes = self.controls.nodes or _NODES_FOR_A_BRANCH
            return self._ask(replace(small, program=narrowed(program)), nodes=nodes, careful=True)
        answer = self._ask(small, on_bound=lambda bound: self.controls.on_bound(min(bound, ceiling)))
        if answer.status in ("feasible", "unknown") and not answer.doubt:
            return answer
        if self._borne_out(answer) and not is_delicate(program):
            return answer
        second = self._ask(small, careful=True, nodes=self.controls.nodes or _NODES_FOR_A_BRANCH)
        if self._borne_out(answer):
            return answer
        return Outcome("unknown", doubt="refuted") if self._refuted(second) else second

    def _borne_out(self, answer: Outcome) -> bool:
        settled = answer.status == "infeasible" or self._reached(_or_less(answer.bound))
        return settled and not self._refuted(answer)

    def _refuted(self, answer: Outcome) -> bool:
        """Whether the best plan shows the solver's word on the whole program to be false."""
        if self.best is None or (value := self.program.objective(self.best)) > _or_more(self.controls.cutoff):
            return False
        claim = math.inf if answer.status == "infeasible" else _or_less(answer.bound)
        return not meets(self.program, self.best, 2 * value - claim)

    def _ask(self, small: Shrunk, **changes: object) -> Outcome:
        def take(values: Floats) -> None:
            self._keep(cleaned(self.program, small.restore(values)))
            self._publish()

        self._publish()
        given = {
            "seconds": self.deadline - time.monotonic(),
            "start": self.best if small.restore is np.asarray else None,
            "on_bound": lambda bound: None,
            "on_values": take if self.controls.on_values else None,
            **changes,
        }
        controls = replace(self.controls, **given)  # type: ignore[arg-type]
        answer = ask(small.program, controls, self.solver)
        if answer.values is not None:
            point = small.restore(answer.values)
            self._keep(cleaned(self.program, point))
            if not self._reached(self.program.objective(point)):
                # An LP's perturbation leaves dust, which large costs turn into a gap.
                self._keep(cleaned(self.program, point := without_dust(point)))
            if not self._reached(self.program.objective(point)):
                self._keep(polished(self.program, point, controls, self.solver))
        return answer

    def _keep(self, plan: Floats | None) -> None:
        objective = self.program.objective
        if plan is not None and (self.best is None or objective(plan) < objective(self.best)):
            self.best = plan

    def _publish(self) -> None:
        if self.best is not None and self.best is not self._published and self.controls.on_values:
            self._published = self.best
            if self.program.objective(self.best) <= _or_more(self.controls.cutoff):
                self.controls.on_values(self.best)

    def _ceiling(self) -> float:
        reached = math.inf if self.best is None else self.program.objective(self.best)
        return min(reached, _or_more(self.controls.cutoff))

    def _shrunk(self, part: Program) -> Shrunk | None:
        return shrunk(part, self._ceiling())

    def _reached(self, bound: float) -> bool:
        return self.best is not None and meets(self.program, self.best, bound)

    def _stopped(self) -> bool:
        return time.monotonic() >= self.deadline or self.controls.should_stop()

    def _outcome(self, bound: float) -> Outcome:
        """`bound` covers the plans that are as good as the cutoff."""
        cutoff, best = _or_more(self.controls.cutoff), self.best
        if best is None or not meets(self.program, best, cutoff):
            if bound == math.inf or bound > cutoff and self._reached(bound):
                return Outcome("infeasible")
            return Outcome("unknown", bound=_if_finite(min(bound, cutoff)), doubt=self.doubt)
        objective = self.program.objective(best)
        if self._reached(bound):
            return Outcome("optimal", best, objective, objective, self.duals)
        return Outcome("feasible", best, objective, _if_finite(bound), doubt=self.doubt)


def _branches(part: Program, small: Shrunk, values: Floats | None) -> list[Program]:
    """Splits the integer that most likely keeps a point from being a plan: below, above and at its value."""
    program = small.program
    point = np.clip(np.zeros(program.variables) if values is None else values, program.lower, program.upper)
    whole = np.where(program.integer, np.rint(point), point)
    sizes = abs(program.matrix)
    blame = sizes[program.broken_rows(whole)].sum(axis=0)
    blame = blame if blame.any() else sizes.sum(axis=0) + np.abs(program.cost)
    leaking = whole != point
    free = np.flatnonzero((part.integer & (part.lower < part.upper))[small.columns])
    if not len(free):
        return []
    at = max(free.tolist(), key=lambda at: (leaking[at] and blame[at] > 0, blame[at]))
    column, value, found = small.columns[at], np.rint(point[at]), []
    for low, high in (part.lower[column], value - 1), (value + 1, part.upper[column]), (value, value):
        if low <= high:
            lower, upper = part.lower.copy(), part.upper.copy()
            lower[column], upper[column] = low, high
            found.append(replace(part, lower=lower, upper=upper))
    return found


def _or_less(bound: float | None) -> float:
    return -math.inf if bound is None else bound


def _or_more(cutoff: float | None) -> float:
    return math.inf if cutoff is None else cutoff


def _if_finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
