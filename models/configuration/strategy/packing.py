"""Cuts from whole set-ups, for pools whose work fits in sum and still cannot be packed into their machines.

Column generation prices each piece and each set-up. At any prices, a pool earns at most its number of
machines times what the best single set-up earns.
"""

from ....hybrid import Master, Search
from ....presolve import Floats
from .knapsack import Knapsack
from .pools import Pool, Pools, Terms

MOST_ROUNDS = 150
SETUPS_A_ROUND = 5
# The price of a machine that the pool does not have, which keeps the LP feasible.
BORROWED = 10.0


class _Packing:
    """Rows which say that a pool's lots are a mix of single machines' set-ups."""

    def __init__(self, master: Master, pool: Pool, knapsack: Knapsack) -> None:
        self.master, self.pool, self.knapsack = master, pool, knapsack
        self.covered = {p: master.add_row({column: -1}, lower=0) for p, column in pool.pieces.items()}
        self.counted = {p: master.add_row({column: 1}, lower=0) for p, column in pool.setups.items()}
        self.machines = master.add_row({pool.in_use: 1}, lower=0)
        master.add_column(BORROWED, upper=float("inf"), rows={self.machines: 1})
        for product, route in pool.machine.routes.items():
            self._add({product: route.most})

    def price(self, duals: Floats) -> tuple[Terms, bool]:
        """The cut at these duals, and whether set-ups were added that the LP gains from."""
        asked = {
            p: (float(duals[row]), max(float(duals[self.counted[p]]), 0)) for p, row in self.covered.items()
        }
        prices = {product: price for product, price in asked.items() if price[0] > 1e-7}
        earned, setup = self.knapsack.best(prices)
        cut = {self.pool.in_use: -earned * (1 + 1e-9)}
        for product, (a_piece, to_set_up) in prices.items():
            cut |= {self.pool.pieces[product]: a_piece, self.pool.setups[product]: -to_set_up}
        added = 0
        while added < SETUPS_A_ROUND and earned > max(duals[self.machines], 0) + 1e-5:
            self._add(setup)
            added += 1
            prices = {product: price for product, price in prices.items() if product not in setup}
            earned, setup = self.knapsack.best(prices)
        return cut, added > 0

    def _add(self, setup: dict[int, int]) -> None:
        rows = {self.covered[product]: pieces for product, pieces in setup.items()}
        rows |= {self.counted[product]: -1 for product in setup} | {self.machines: -1}
        self.master.add_column(upper=float("inf"), rows=rows)


def packing_cuts(search: Search, pools: Pools, known: float) -> list[Terms]:
    """Rows of the form terms ≤ 0. There are none if they cannot lift the LP above the `known` bound."""
    master = pools.master.copy(search)
    knapsacks = [(pool, Knapsack(pool.machine)) for pool in pools.shared]
    packings = [_Packing(master, pool, knapsack) for pool, knapsack in knapsacks if knapsack.affordable]
    cuts: list[Terms] = []
    for _ in range(MOST_ROUNDS if packings else 0):
        outcome = master.solve(relax=True, plain=True)
        if outcome.duals is None or outcome.objective is None or outcome.objective < known + 1e-4:
            return []
        priced = [packing.price(outcome.duals) for packing in packings]
        cuts = [cut for cut, _ in priced]
        if search.settled or not any(grown for _, grown in priced):
            break
    return cuts
