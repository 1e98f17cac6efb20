"""What the methods share while they work on one program: its best point and its bound."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...facts import DataError
from ...presolve import presolve, tolerances
from ...presolve.program import Flags, Floats, Program
from ..errors import SolveError
from ..solvers.evidence import cleaned, meets, trivial_bound, without_dust
from ..solvers.guarded import solve_program
from ..solvers.protocol import Controls, Outcome
from ..worker import SharedFloats
from .structure.numbers import common_step

# A lane's slot holds these figures and then two points, written in turn, so that the last is whole even if
# the lane is killed. Only the lane itself writes to it.
_OBJECTIVE, _BOUND, _PROVER, _PROVING, _DOUBTED, _UNBOUNDED, _PLANS, _POINTS = range(8)
_NODES_TO_COMPLETE = 200


@dataclass
class Board:
    program: Program
    controls: Controls
    solver: str
    on_plan: Callable[[Floats, str], None]
    on_bound: Callable[[float, str], None]
    lanes: int = 1
    warn: Callable[[str], None] | None = None
    lane: int = 0
    # The method that is at work, which gets the credit.
    method: str = "start"
    methods: list[str] = field(default_factory=list)
    _slots: list[SharedFloats] = field(default_factory=list)

    def __post_init__(self) -> None:
        program, used = self.program, self.program.cost != 0
        self.deadline = time.monotonic() + self.controls.seconds
        # The objective of any two plans differs by a multiple of this, unless it is 0.
        self.step = common_step(program.cost[used]) if program.integer[used].all() else 0.0
        self._unit = float(np.abs(program.cost[used]).min(initial=1.0))
        self._slots = [SharedFloats(_POINTS + 2 * program.variables) for _ in range(self.lanes)]
        for slot in self._slots:
            slot[_OBJECTIVE], slot[_BOUND], slot[_PROVING] = math.inf, trivial_bound(program), True

    @property
    def best(self) -> float:
        return min(slot[_OBJECTIVE] for slot in self._slots)

    @property
    def bound(self) -> float:
        return max(slot[_BOUND] for slot in self._slots)

    @property
    def point(self) -> Floats | None:
        slot = min(self._slots, key=lambda slot: slot[_OBJECTIVE])
        while number := slot[_PLANS]:
            values = self._place(slot, number).copy()
            if number == slot[_PLANS]:
                return values
        return None

    @property
    def cutoff(self) -> float:
        """A plan is worth finding only at or below this."""
        if (best := self.best) == math.inf:
            return math.inf
        slack = tolerances.objective_slack(best, self._unit) / 2
        return best - max(slack, self.step - max(slack, self.step / 1000))

    @property
    def closed(self) -> bool:
        bound = self.bound
        return bound == math.inf or bound > self.cutoff or self._any(_UNBOUNDED)

    @property
    def over(self) -> bool:
        """Closed, stopped, or left to methods that cannot close it."""
        stopped = time.monotonic() >= self.deadline or self.controls.should_stop()
        return stopped or self.closed or not self._any(_PROVING)

    @property
    def proven_by(self) -> str:
        return ["", *self.methods][int(max(self._slots, key=lambda slot: slot[_BOUND])[_PROVER])]

    @property
    def doubted(self) -> bool:
        return self._any(_DOUBTED)

    def offer(self, values: Floats | None) -> bool:
        """Keeps the point if it is the best so far. False if it breaks a row."""
        if values is None:
            return False
        # A warm LP leaves more dust than the solver does.
        neat = without_dust(values)
        neat = neat if meets(self.program, neat, self.program.objective(values)) else values
        if (point := cleaned(self.program, neat)) is None and (
            point := cleaned(self.program, values)
        ) is None:
            return False
        if (objective := self.program.objective(point)) < self.best:
            slot = self._slots[self.lane]
            self._place(slot, slot[_PLANS] + 1)[:] = point
            slot[_PLANS] += 1
            slot[_OBJECTIVE] = objective
            self.on_plan(point, self.method)
        return True

    def complete(self, values: Floats, decided: Flags) -> bool:
        """Offers the best point that agrees with `values` where they are `decided`, if one is found."""
        program = self.program
        if decided.all():
            return self.offer(values)
        if ((values < program.lower) | (values > program.upper))[decided].any():
            return False
        lower, upper = np.where(decided, values, program.lower), np.where(decided, values, program.upper)
        part = replace(program, lower=lower, upper=upper)
        return self.offer(self.solve_part(part, nodes=_NODES_TO_COMPLETE).values)

    def prove(self, bound: float) -> None:
        """No plan that is worth finding is better than `bound`, in which rounding is already allowed for."""
        if self.step and math.isfinite(bound) and bound <= self.cutoff:
            steps = (bound - self.program.offset) / self.step
            bound = self.program.offset + self.step * math.ceil(steps - 1e-4 - 1e-9 * abs(steps))
        best = self.best
        bound = best if bound > self.cutoff else min(bound, best)
        if bound > self.bound:
            self._slots[self.lane][_PROVER] = 1 + self.methods.index(self.method)
            self._slots[self.lane][_BOUND] = bound
            self.on_bound(bound, self.method)

    def solve(self, program: Program, solve: Any = solve_program, **changes: Any) -> Outcome:
        """The guarded solver, within the limits of the run."""
        given = {"seconds": math.inf, "should_stop": lambda: self.over, "seed": self.controls.seed, **changes}
        given["seconds"] = min(given["seconds"], self.deadline - time.monotonic())
        given["cutoff"] = None if given.get("cutoff", math.inf) == math.inf else given["cutoff"]
        outcome: Outcome = solve(program, Controls(**given), self.solver)
        return outcome

    def solve_part(self, part: Program, **changes: Any) -> Outcome:
        """A program in which much is fixed, and which the presolve therefore takes first."""
        small = presolve(part)
        if small.status != "reduced":
            return Outcome("infeasible" if small.status == "infeasible" else "unknown")
        if (on_values := changes.get("on_values")) is not None:
            changes["on_values"] = lambda values: on_values(small.restore(values))
        outcome = self.solve(small.program, **changes)
        return replace(outcome, values=None if outcome.values is None else small.restore(outcome.values))

    def conclude(self, outcome: Outcome, cutoff: float) -> None:
        """Takes the solver's word on a program that keeps an optimal plan, if any is within `cutoff`."""
        self.offer(outcome.values)
        slot = self._slots[self.lane]
        slot[_DOUBTED] = slot[_DOUBTED] or bool(outcome.doubt)
        slot[_UNBOUNDED] = slot[_UNBOUNDED] or outcome.status == "unbounded"
        if outcome.status == "infeasible":
            self.prove(math.nextafter(cutoff, math.inf))
        elif outcome.status == "optimal" and outcome.objective is not None:
            point = self.point
            reached = point is not None and meets(self.program, point, outcome.objective)
            self.prove(math.inf if reached else outcome.objective)
        elif outcome.bound is not None:
            self.prove_roughly(outcome.bound)

    def prove_roughly(self, bound: float) -> None:
        """Short of a solver's final word, its bound is only as exact as its LP."""
        self.prove(bound - 1e-6 * self._unit - 1e-7 * abs(bound - self.program.offset))

    @contextmanager
    def working(self, method: str) -> Iterator[None]:
        """A method that fails is given up, and the others go on."""
        self.method = method
        try:
            yield
        except (DataError, SolveError, MemoryError):
            raise
        except Exception as error:
            if self.warn is None:
                raise
            self.warn(
                f"The method {method} failed, and the run went on without it. Please report this: {error!r}"
            )

    def wait(self) -> None:
        """For a method that has nothing to do until another lane finds something."""
        time.sleep(0.02 if self.lanes > 1 else 0)

    def retire(self) -> None:
        """This lane has no method left that could close the search."""
        self._slots[self.lane][_PROVING] = False

    def outcome(self) -> Outcome:
        point, bound = self.point, self.bound
        if self._any(_UNBOUNDED) or point is None and bound == math.inf:
            return Outcome("unbounded" if self._any(_UNBOUNDED) else "infeasible")
        if point is None:
            return Outcome("unknown", bound=bound if math.isfinite(bound) else None)
        objective = self.program.objective(point)
        if meets(self.program, point, bound):
            return Outcome("optimal", point, objective, objective)
        return Outcome("feasible", point, objective, bound if math.isfinite(bound) else None)

    def _place(self, slot: SharedFloats, number: float) -> Floats:
        return slot.array()[_POINTS + int(number % 2) * self.program.variables :][: self.program.variables]

    def _any(self, flag: int) -> bool:
        return any(slot[flag] for slot in self._slots)
