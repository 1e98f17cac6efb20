"""Short round trips by local search, for costs that need not be the same both ways."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

from ....presolve.program import Floats, Ints
from ..board import Board
from ..method import Steps, Work
from ..structure.circuit import Circuit, find_circuit
from ..structure.shape import Shape

NO_CIRCUIT = "No positions order the arcs of a round trip."
_LONGEST_MOVED, _MOST_FAILURES = 3, 5


def round_trips(shape: Shape) -> Work | str:
    if (circuit := find_circuit(shape)) is None or not circuit.single:
        return NO_CIRCUIT if circuit is None else "There may be several trips."

    def opening(board: Board) -> None:
        offer_tour(circuit, board, next(improving_tours(circuit.costs(board.program), board.controls.seed)))

    why = (
        f"The plan is one trip through {circuit.nodes + 1} stops, in which stretches are moved and reversed."
    )
    return Work(why, functools.partial(_steps, circuit), 3.0, opening=opening)


def _steps(circuit: Circuit, board: Board, alone: bool) -> Steps:
    """Gives up where the model's other rows turn its tours down."""
    failures, last = 0, None
    for tour in improving_tours(circuit.costs(board.program), board.controls.seed):
        failures += tour is not last and not offer_tour(circuit, board, tour)
        if failures > _MOST_FAILURES:
            return
        last = tour
        yield 1e-3 + 2e-7 * circuit.nodes**2


def offer_tour(circuit: Circuit, board: Board, tour: Ints) -> bool:
    if (columns := circuit.column[tour, np.roll(tour, -1)]).min() < 0:
        return False
    return offer_arcs(circuit, board, np.bincount(columns, minlength=board.program.variables).astype(float))


def offer_arcs(circuit: Circuit, board: Board, values: Floats) -> bool:
    """False if they make no plan."""
    program = board.program
    if not program.cost[~circuit.decided].any() and program.objective(values) > board.cutoff:
        return True
    return board.offer(circuit.with_positions(program, values)) or board.complete(values, circuit.decided)


def improving_tours(costs: Floats, seed: int) -> Iterator[Ints]:
    """The best tour so far, after the first descent and after each kick. A missing arc costs infinity."""
    finite = np.abs(costs[np.isfinite(costs)])
    costs = np.where(np.isfinite(costs), costs, (1 + finite.max()) * len(costs))
    tour, random, noise = [0], np.random.default_rng(seed), 1e-9 * (1 + finite.max())
    left = np.arange(len(costs)) > 0
    while left.any():
        tour.append(int(np.where(left, costs[tour[-1]], np.inf).argmin()))
        left[tour[-1]] = False
    best = current = _descend(costs, np.array(tour), noise)

    def length(tour: Ints) -> float:
        return float(costs[tour, np.roll(tour, -1)].sum())

    while True:
        yield best
        turned = np.roll(current, random.integers(len(best)))
        one, two, three = np.sort(random.choice(np.arange(1, min(len(best), 50)), 3, replace=False))
        trial = _descend(
            costs, np.r_[turned[:one], turned[two:three], turned[one:two], turned[three:]], noise
        )
        # A slightly longer tour is taken up too, or the search would stay in one valley.
        if length(trial) <= length(best) + 0.6 * abs(length(best)) / len(best):
            current = trial
        best = trial if length(trial) < length(best) - noise else best


def _descend(costs: Floats, tour: Ints, noise: float) -> Ints:
    """Reverses a stretch, or else moves a short one, for as long as that gains."""
    count = len(tour)
    at = np.arange(count)
    while True:
        ring = np.r_[tour, tour[: _LONGEST_MOVED + 1]]
        between = costs[ring][:, ring]
        onward, back = between[at, at + 1], between[at + 1, at]
        turning = np.r_[0, np.cumsum(back - onward)]
        changes = between[:count, :count] + between[1 : count + 1, 1 : count + 1]
        changes += (turning[:-1] - onward) - (turning[1:] + onward)[:, None]
        first, last = divmod(int(np.triu(changes, 2).argmin()), count)
        if last > first + 1 and changes[first, last] < -noise:
            tour = np.r_[tour[: first + 1], tour[last:first:-1], tour[last + 1 :]]
            continue
        for length in range(1, min(_LONGEST_MOVED, count - 3) + 1):
            # The stretch after stop i goes after stop j.
            taken_out = between[at, at + length + 1] - onward - between[at + length, at + length + 1]
            changes = between[:count, 1 : count + 1].T + between[length : count + length, 1 : count + 1]
            changes += taken_out[:, None] - onward
            changes[at[:, None], (at[:, None] + np.arange(length + 1)) % count] = 0
            first, last = divmod(int(changes.argmin()), count)
            if changes[first, last] < -noise:
                turned, stop = np.roll(tour, -first - 1), (last - first) % count
                tour = np.r_[turned[length:stop], turned[:length], turned[stop:]]
                break
        else:
            return tour
