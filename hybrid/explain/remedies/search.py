"""Tries one adjustment at a time, by one step and then further. If none will do, tries several."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, product

from ...assembly.instance import Instance
from ..conflict.search import conflicts
from ..findings import Change, Remedy
from ..origins import Origins
from ..selections import Selection
from .adjustments import adjustments_for
from .changes import Adjustment
from .trials import Trials

# So many adjustments of a target are tried. One that gives more room gets more, within a share of the time.
_LEAST_TRIES, _TARGET_SHARE = 4, 0.3
_MOST_CONFLICTS = 40
_BLIND_STRIDES = 64

# Each target's remedy so far. A later one for the same target is smaller, or known to be least.
Offer = tuple[object, Remedy]


def remedies(trials: Trials, origins: Origins, rows: Selection | None, wanted: int) -> Iterator[Offer]:
    judge, mended = _Judge(trials, origins.instance, rows), set()
    roomier, reaches = False, (_further, _one_step) if judge.blind else (_one_step, _further)
    for rank, of_rank in groupby(adjustments_for(origins, rows), lambda adjustment: adjustment.rank):
        targets: dict[object, list[Adjustment]] = {}
        for adjustment in of_rank:
            targets.setdefault(adjustment.target, []).append(adjustment)
        quickest_first = sorted(targets.items(), key=lambda target: len(target[1]))
        for reach, (target, adjustments) in product(reaches, quickest_first):
            for remedy in () if target in mended else reach(judge, adjustments):
                mended.add(target)
                roomier |= not rank
                yield target, remedy
            if len(mended) >= wanted:
                return
    if not roomier and rows is not None:
        # Beside undoing a choice or asking for less, it is worth knowing what more room it would take.
        worst_rank = 0 if mended else 2
        yield from (("several", remedy) for remedy in _several(trials, origins, rows, worst_rank))


class _Judge:
    """Judges an adjustment against one conflict, on top of the changes that were made before."""

    def __init__(
        self, trials: Trials, instance: Instance, rows: Selection | None, made: Sequence[Change] = ()
    ) -> None:
        self.trials, self._instance, self._rows, self._made = trials, instance, rows, made
        self.blind = rows is None

    def relieves(self, adjustment: Adjustment, steps: int) -> bool:
        if self._rows is None or adjustment.resizes:
            return True
        return not self.trials.leaves(self._instance, self._rows, [*self._made, adjustment.by(steps)])

    def least_relief(self, adjustment: Adjustment) -> int | None:
        for short, steps in _strides(1, adjustment.most_steps):
            if self.relieves(adjustment, steps):
                *_, least = _narrowed(short, steps, lambda steps: self.relieves(adjustment, steps))
                return least
        return None

    def strides(self, adjustment: Adjustment) -> list[tuple[int, int]]:
        """With no conflict to say how far to go, go far: a near miss is the hardest to prove."""
        if self.blind and not adjustment.resizes:
            (_, first), *rest = _strides(
                math.ceil(adjustment.most_steps / _BLIND_STRIDES), adjustment.most_steps
            )
            return [(0, first), *rest]
        relief = self.least_relief(adjustment)
        return list(_strides(relief, adjustment.most_steps)) if relief else []

    def status(self, adjustment: Adjustment, steps: int) -> str:
        if not steps or not self.relieves(adjustment, steps):
            return "infeasible"
        return self.trials.status([adjustment.by(steps)])

    def smaller(self, adjustment: Adjustment, short: int, enough: int) -> Iterator[tuple[int, Remedy]]:
        for steps in _narrowed(short, enough, lambda steps: self.status(adjustment, steps) == "feasible"):
            yield steps, Remedy([adjustment.by(steps)], False)
        yield steps, Remedy([adjustment.by(steps)], self.status(adjustment, steps - 1) == "infeasible")


def _one_step(judge: _Judge, adjustments: Sequence[Adjustment]) -> Iterator[Remedy]:
    until = judge.trials.after_share(_TARGET_SHARE)
    for tried, adjustment in enumerate(adjustments):
        if tried >= _LEAST_TRIES and (adjustment.rank or time.monotonic() > until):
            return
        if judge.status(adjustment, 1) == "feasible":
            yield Remedy([adjustment.by(1)], True)
            return


def _further(judge: _Judge, adjustments: Sequence[Adjustment]) -> Iterator[Remedy]:
    """The first adjustment that will do, and then any that does with less."""
    best = None
    for adjustment in [adjustment for adjustment in adjustments if adjustment.most_steps > 1][:_LEAST_TRIES]:
        if best is not None:
            less = min(adjustment.most_steps, round(best / abs(adjustment.step)) - 1)
            strides = [(0, less)] if less > 0 else []
        else:
            strides = judge.strides(adjustment)
        for short, enough in strides:
            if judge.status(adjustment, enough) == "feasible":
                for steps, remedy in judge.smaller(adjustment, short, enough):
                    best = steps * abs(adjustment.step)
                    yield remedy
                break


def _several(trials: Trials, origins: Origins, rows: Selection, worst_rank: int) -> Iterator[Remedy]:
    """Relieve one conflict after another until there is a plan; then take back what was not needed."""
    turns: list[tuple[Adjustment, int]] = []
    for _ in range(_MOST_CONFLICTS):
        judge = _Judge(trials, origins.instance, rows, _changes(turns))
        adjustments = [
            adjustment
            for adjustment in adjustments_for(origins, rows)
            if not adjustment.resizes and adjustment.rank <= worst_rank
        ]
        adjustments.sort(key=lambda adjustment: (adjustment.rank, not adjustment.step))
        turn = next(
            ((adjustment, steps) for adjustment in adjustments if (steps := judge.least_relief(adjustment))),
            None,
        )
        if turn is None:
            return
        turns = _joined(turns, *turn)
        if (status := trials.status(_changes(turns))) == "feasible":
            yield from _pruned(trials, turns)
        if status != "infeasible":
            return
        origins = Origins(trials.after(_changes(turns)))
        *_, last = None, *conflicts(origins.instance, trials.options)
        if last is None:
            return
        rows = last[0]


def _joined(
    turns: list[tuple[Adjustment, int]], adjustment: Adjustment, steps: int
) -> list[tuple[Adjustment, int]]:
    """A number that is moved again goes twice as far, so that a large shortfall takes few rounds."""
    for at, (other, before) in enumerate(turns):
        if (
            adjustment.step
            and other.target == adjustment.target
            and adjustment.first.row.items() <= other.first.row.items()
        ):
            more = max(before, round(steps * adjustment.step / other.step))
            return [*turns[:at], (other, min(before + more, other.most_steps)), *turns[at + 1 :]]
    return [*turns, (adjustment, steps)]


def _pruned(trials: Trials, turns: list[tuple[Adjustment, int]]) -> Iterator[Remedy]:
    def status(at: int, steps: int) -> str:
        return trials.status(_changes([*turns[:at], (turns[at][0], steps), *turns[at + 1 :]]))

    yield Remedy(_changes(turns), False)
    for at, (adjustment, enough) in enumerate(turns):
        *_, least = _narrowed(-1, enough, lambda steps, at=at: status(at, steps) == "feasible")  # type: ignore[misc]
        turns[at] = adjustment, least
    proven = all(status(at, steps - 1) == "infeasible" for at, (_, steps) in enumerate(turns) if steps)
    yield Remedy(_changes(turns), proven)


def _changes(turns: Sequence[tuple[Adjustment, int]]) -> list[Change]:
    return [adjustment.by(steps) for adjustment, steps in turns if steps]


def _strides(first: int, last: int) -> Iterator[tuple[int, int]]:
    """Ever more steps, each with the number that was tried before it."""
    short, steps = first - 1, first
    while short < last:
        yield short, steps
        short, steps = steps, min(4 * steps, last)


def _narrowed(short: int, enough: int, works: Callable[[int], bool]) -> Iterator[int]:
    """Ever fewer steps that work, by halving."""
    yield enough
    while enough - short > 1:
        middle = (short + enough) // 2
        if works(middle):
            enough = middle
            yield enough
        else:
            short = middle
