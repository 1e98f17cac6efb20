"""The pipeline from a declaration to plans and bounds: rules, build, presolve, solve, postsolve."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ..facts import DataError
from ..presolve import PASSES, REWRITING, Presolved, Program, presolve, tolerances
from ..presolve.program import Floats
from .assembly.count import count_families
from .assembly.instance import Instance
from .assembly.lazy import LazyRows
from .assembly.matrix import Built, build
from .assembly.points import point_of
from .assembly.sizes import family_sizes, removed_by
from .automatic import Board, Shape, axes_of, solve_automatically
from .model import Model
from .plans import extract_plan, plain_plan
from .rules.support import find_support
from .run.events import PlanFound, Reduced, Unbounded
from .run.options import RunOptions
from .run.search import Search
from .solvers.blockwise import solve_blockwise
from .solvers.evidence import cleaned, meets, polished, rounded, trivial_bound
from .solvers.guarded import rounded_bound, solve_program, solver_named
from .solvers.protocol import Controls, Outcome
from .solvers.verdicts import borne_out, unless_blurred

_ROWS_PER_VARIABLE = 4
_JOINED_PER_VARIABLE = 20
# Beyond so many terms, the presolve's searches would delay the first plan.
_LARGE = 20_000
_UNBOUNDED = (
    "Without the rows of {} the objective has no limit, so there is no plan to hand to its function. "
    "Give the variables bounds."
)


def new_instance(search: Search, model: Model) -> Instance:
    limit = _JOINED_PER_VARIABLE * max(search._options.max_variables, 1_000_000)
    return Instance(model, search.facts, model.ask(search.question), limit)


def require_buildable(instance: Instance, options: RunOptions) -> None:
    """Refuse a full form that is too large before any of it is built."""
    variables, rows = (sum(families.values()) for families in count_families(instance).values())
    needed = max(variables, math.ceil(rows / _ROWS_PER_VARIABLE))
    if needed > options.max_variables:
        raise DataError(
            f"The full form has {variables:,} variables and {rows:,} rows, above the limit of "
            f"{options.max_variables:,} variables or {_ROWS_PER_VARIABLE} times as many rows.",
            f"Use --form reduced or, given the memory, --max-variables {needed}.",
        )


def solve_declared(search: Search, model: Model, method: str, instance: Instance | None = None) -> None:
    options, instance = search._options, instance or new_instance(search, model)
    if options.form == "full" or options.rules == "none" or instance.has_unseen_rows:
        require_buildable(instance, options)
    with search.stage("rules"):
        support = (
            None
            if options.form == "full"
            else find_support(instance, options.rules, options.form == "hybrid")
        )
    with search.stage("build"):
        built = build(instance, support)
    _Ranks(search, built, method).solve()


def presolve_for(model: Model, program: Program, options: RunOptions) -> Presolved:
    """For the automatic methods it keeps the rows as they were written; the plain MIP then does the rest."""
    skip = [name for name in options.skip if name in PASSES] + [*REWRITING] * options.automatic
    hurried = options.automatic and program.nonzeros > _LARGE
    if hurried and np.diff(program.matrix.indptr).min() > 1 and (program.lower < program.upper).all():
        skip = list(PASSES)  # no bound is written as a row, so the methods can read it as it is
    return presolve(program, skip=skip, effort=0 if hurried else model.kit.presolve_effort)


class _Ranks:
    """Solves the objectives in turn, each with a row that keeps the earlier ones at their optimum."""

    def __init__(self, search: Search, built: Built, method: str) -> None:
        self.search, self.options, self.built, self.method = search, search._options, built, method
        self.optima: list[float] = []
        self.limits: list[float] = []
        self.reported = self.hopeless = False
        self.lazy = LazyRows(built, lambda values: plain_plan(built.instance, built.values(values)))

    def solve(self) -> None:
        built, given = self.built, self.built.instance.model._start
        start = None if given is None else cleaned(built.program, point_of(built, given))
        start = start if start is not None and self.lazy.admits(start) else None
        for _ in range(max(1, len(built.objectives))):
            program, outcome = self._solve_lazily(start)
            if outcome.status == "optimal" and outcome.values is not None:
                outcome = unless_blurred(program, outcome, outcome.values)
            self._conclude(program, outcome)
            if outcome.status != "optimal" or (start := outcome.values) is None:
                return
            self.optima.append(program.objective(start))
            start = self._without_tolerances(program, start)
            self.limits.append(float(program.cost @ start))

    def _without_tolerances(self, program: Program, plan: Floats) -> Floats:
        """An optimum that leans on a tolerance would shut the true one out of the next rank."""
        last = len(self.optima) >= len(self.built.objectives)
        if last or not len(program.broken_rows(plan, tolerances.SOLVED, 0.0)):
            return plan
        exact = polished(program, plan, self.search.controls(), solver_named(self.options.solver))
        if exact is None or not self.lazy.admits(exact):
            return plan
        loss = program.objective(exact) - self.optima[-1]
        return exact if 0 < loss < tolerances.disagreement(self.optima[-1]) / 2 else plan

    def _program(self) -> Program:
        """For the objective whose turn it is, with the lazy rows that have been needed."""
        program, objectives = self.lazy.program(), self.built.objectives
        for (cost, _), limit in zip(objectives, self.limits, strict=False):
            # Unless rounding is coarser, these units make a row's tolerance as fine as an objective's.
            unit = np.abs(cost[cost != 0]).min(initial=1.0)
            scale = np.exp2(4 - np.floor(np.log2(unit))) if abs(limit) < 1e4 * unit else 1.0
            row = csr_array(scale * cost[None])
            limit += np.spacing(abs(limit)) if limit % 1 else 0.0  # the sum was rounded
            program = program.with_rows("optimum", row, np.array([-np.inf]), np.array([scale * limit]))
        cost, offset = objectives[len(self.optima)] if objectives else (program.cost, program.offset)
        return replace(program, cost=cost, offset=offset)

    def _solve_lazily(self, start: Floats | None) -> tuple[Program, Outcome]:
        """Each round solves a relaxation: its bounds hold, and its plan stands if it breaks no lazy row."""
        while True:
            outcome = self._solve_rank(program := self._program(), start)
            if outcome.status == "unbounded" and self.lazy.release():
                continue
            if outcome.status == "unbounded" and self.lazy.functions:
                return program, Outcome("unknown", doubt=_UNBOUNDED.format(self.lazy.functions[0].name))
            if outcome.values is None or self.lazy.admits(outcome.values):
                return program, outcome
            if outcome.status != "optimal" and not outcome.doubt or self.search.stopped:
                return program, Outcome("unknown", bound=outcome.bound, doubt=outcome.doubt)
            if outcome.bound is not None:
                self._prove(program, outcome.bound, self.method)

    def _solve_rank(self, program: Program, start: Floats | None) -> Outcome:
        """`start` is a given plan, or the optimum of the rank before. Values meet the program's rows."""
        if start is not None and meets(program, start, trivial_bound(program)):
            return Outcome("optimal", start, program.objective(start))
        presolved = self._presolve(program)
        if self.options.sizes_only:
            return Outcome("unknown")
        if presolved is not None:
            outcome = self._solve_presolved(program, presolved, None if self.optima else start)
            plans = [each for each in (outcome.values, start) if each is not None]
            start = min(plans, key=program.objective, default=None)
            if self.hopeless and start is None or borne_out(program, outcome, start):
                return outcome
            # The presolve's tolerances have added up, so its word is not taken.
            return solve_program(program, self._controls(program, np.asarray, start), self.options.solver)
        return self._solve_handed(program, self._controls(program, np.asarray, start), program, None)

    def _solve_presolved(self, program: Program, presolved: Presolved, start: Floats | None) -> Outcome:
        if presolved.status == "infeasible":
            return Outcome("infeasible")
        controls = self._controls(
            program, presolved.restore, None if start is None else presolved.project(start)
        )
        outcome = self._solve_handed(presolved.program, controls, program, presolved)
        if outcome.values is None:
            return outcome
        point = presolved.restore(outcome.values)
        if (plan := cleaned(program, point)) is None:
            plan = polished(program, point, controls, solver_named(self.options.solver))
        return replace(outcome, values=plan)

    def _solve_handed(
        self, handed: Program, controls: Controls, program: Program, presolved: Presolved | None
    ) -> Outcome:
        """The one place where a program goes to a solver, or to the automatic methods."""
        search, options = self.search, self.options
        if not options.automatic:
            apart = options.form != "full" and not {"presolve", "independent_blocks"} & {*options.skip}
            return (solve_blockwise if apart else solve_program)(handed, controls, options.solver)

        def on_plan(values: Floats, method: str) -> None:
            self._take(program, values if presolved is None else presolved.restore(values), method)

        def on_bound(bound: float, method: str) -> None:
            self._prove(program, bound, method)

        axes = axes_of(self.built, program.variables)
        axes = axes if presolved is None else [axis.take(presolved.columns) for axis in axes]
        board = Board(handed, controls, options.solver, on_plan, on_bound, search.threads, search.warn)
        outcome = solve_automatically(Shape(handed, axes, options.skip), board, search.first_of, search.note)
        self.method = board.proven_by or self.method
        return outcome

    def _presolve(self, program: Program) -> Presolved | None:
        """None where the program is to be solved as it stands. The first call reports the sizes."""
        search, skip, first, self.reported = self.search, self.options.skip, not self.reported, True
        presolved, self.hopeless = None, False
        if self.options.form != "full" and "presolve" not in skip:
            with search.stage("presolve"):
                presolved = presolve_for(self.built.instance.model, program, self.options)
            if first:
                search._send(
                    Reduced(
                        removed_by(self.built, presolved.removed()),
                        family_sizes(self.built, presolved.program),
                    )
                )
            self.hopeless = presolved.status == "infeasible"
            presolved = None if presolved.status == "unbounded_or_infeasible" else presolved
        if first:
            handed = program if presolved is None else presolved.program
            search.report_size(
                *((0, 0, 0) if self.hopeless else (handed.variables, handed.constraints, handed.nonzeros))
            )
        return presolved

    def _controls(
        self, program: Program, restore: Callable[[Floats], Floats], start: Floats | None = None
    ) -> Controls:
        return self.search.controls(
            threads=(self.options.threads or 1) if self.options.form != "hybrid" else 1,
            start=start,
            on_bound=lambda bound: self._prove(program, bound, self.method),
            on_values=lambda values: self._take(program, restore(values), self.method),
        )

    def _take(self, program: Program, values: Floats, method: str) -> None:
        if (plan := cleaned(program, values)) is not None and self.lazy.admits(plan):
            self._offer(plan, method)

    def _offer(self, values: Floats | None, method: str, optimal: bool = False) -> None:
        if values is None:
            return
        built, held = self.built, len(self.optima)
        ranks = (*self.optima, *(float(cost @ values) + offset for cost, offset in built.objectives[held:]))
        if len(ranks) == 1 and ranks[0] >= self.search._best:
            return
        if not self.lazy.functions:
            values = rounded(self.lazy.whole, values, [cost for cost, _ in built.objectives])
        plan = extract_plan(built.instance, built.values(values))
        self.search._pass_on(PlanFound(plan, ranks or (0.0,), method, proven_ranks=held + optimal))

    def _prove(self, program: Program, bound: float, method: str) -> None:
        if self.built.objectives:
            # Short of the solver's final word, its bound is only as exact as its LP.
            bound -= tolerances.OPTIMALITY * abs(bound)
            self.search._prove(rounded_bound(program, bound), method, len(self.optima))

    def _conclude(self, program: Program, outcome: Outcome) -> None:
        search, rank = self.search, len(self.optima)
        self._offer(outcome.values, self.method, outcome.status == "optimal")
        if outcome.status == "optimal" and outcome.values is not None:
            search._prove(program.objective(outcome.values), self.method, rank)
        elif outcome.status == "infeasible":
            search._prove(math.inf, "presolve" if self.hopeless else self.method, rank)
        elif outcome.status == "unbounded":
            search._send(Unbounded(self.method))
        elif outcome.bound is not None:
            self._prove(program, outcome.bound, self.method)
        if outcome.doubt:
            search.warn(outcome.doubt)
