"""Shifts with too many patterns to list: plans from beam search, and proofs by branching or from the MIP."""

from itertools import count, cycle

import numpy as np

from ....hybrid import Search
from ....presolve import Floats
from .beam import BeamSearch
from .branching import Branching
from .compact import CompactProgram
from .neighbourhoods import Neighbourhoods
from .offers import ceiling, offer, prove, to_beat
from .shop import Choice, Shop

_FIRST_WIDTH, _WIDEST = 500, 16_000
_HEATS = (0.01, 0.02, 0.005, 0.04)
# Partial plans to branch on: at first, and before the MIP takes over.
_FEW, _MANY = 500_000, 30_000_000
_RUNS_ALONE, _NEIGHBOURHOODS, _NODES = 12, 6, 10_000


class CrowdedShift:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.best: Choice | None = None  # of those found in this process

    def begin(self, search: Search) -> bool:
        """The LP's bound and a first plan. False if the LP gave no prices."""
        program = CompactProgram(search, self.shop)
        outcome = program.master.solve(relax=True, plain=True)
        if outcome.status == "infeasible":
            search.refute("LP")
        if outcome.duals is None or outcome.objective is None:
            return False
        prove(search, self.shop, outcome.objective - 1e-6, "LP")
        duals = outcome.duals
        prices = np.append(-duals[program.time_rows + program.slot_rows], duals[program.profit_row])
        self.beam = BeamSearch(self.shop, prices, search.seed)
        prices = duals[program.operation_rows] * bool(self.shop.value.any())
        self.branching, self.around = (
            Branching(self.shop, prices),
            Neighbourhoods(self.shop, prices, search.seed),
        )
        for heat in _HEATS[:2]:
            self._beam(search, _FIRST_WIDTH, heat)
        return True

    def finish(self, search: Search) -> None:
        # Without profit in the objective, the LP is blind and branching is the only quick proof.
        self._branch(search, _FEW if self.shop.value.any() else 8 * _FEW)
        runs = range(_RUNS_ALONE) if search.threads == 1 else count()

        def improve(search: Search) -> None:
            for run, heat in zip(runs, cycle(_HEATS)):
                if search.settled or search.stopped:
                    return
                self._beam(search, min(_WIDEST, _FIRST_WIDTH * 2 ** (1 + min(run, 99) // 4)), heat)
                for _ in range(_NEIGHBOURHOODS):
                    if self.best is not None and not (search.settled or search.stopped):
                        self._offer(search, self.around.improved(search, self.best), "neighbourhood search")

        if not search.settled:
            search.race(improve, self._close)

    def _offer(self, search: Search, choice: Choice, method: str) -> None:
        if self.best is None or self.shop.cost(choice) < self.shop.cost(self.best):
            self.best = choice
            offer(search, self.shop, choice, method)

    def _beam(self, search: Search, width: int, heat: float) -> None:
        if not search.settled and (choice := self.beam.run(width, heat, search)) is not None:
            self._offer(search, choice, "beam search")

    def _branch(self, search: Search, most: int) -> None:
        shop, method = self.shop, "branch and bound"
        if (
            self.branching.affordable
            and not search.settled
            and self.branching.run(
                search,
                lambda: to_beat(search, shop),
                lambda choice: self._offer(search, choice, method),
                most,
            )
        ):
            search.refute(method)

    def _close(self, search: Search) -> None:
        shop, program = self.shop, CompactProgram(search, self.shop)

        def use(values: Floats) -> None:
            offer(search, shop, program.choice(values), "MIP")

        for nodes in (_NODES, None):
            if search.settled or search.stopped:
                return
            reached = ceiling(search, shop)
            outcome = program.master.solve(
                nodes=nodes,
                plain=nodes is not None,
                cutoff=to_beat(search, shop),
                on_values=use,
                on_bound=lambda bound: prove(search, shop, min(bound, reached), "MIP"),  # noqa: B023
            )
            if outcome.values is not None:
                use(outcome.values)
            if outcome.status in ("optimal", "infeasible"):
                search.refute("MIP")
            elif outcome.bound is not None:
                prove(search, shop, min(outcome.bound, reached), "MIP")
            if nodes:
                self._branch(search, _MANY)
