"""Turns one knob at a time, by one step and then further. If none will do, turns several."""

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
from .changes import Knob
from .knobs import knobs_for
from .trials import Trials

# So many knobs of a lever are tried. One that gives more room gets more tries, within a share of the time.
_LEAST_TRIES, _LEVER_SHARE = 4, 0.3
_MOST_CONFLICTS = 40
_BLIND_STRIDES = 64

# Each lever's remedy so far. A later one for the same lever is smaller, or known to be least.
Offer = tuple[object, Remedy]


def remedies(trials: Trials, origins: Origins, rows: Selection | None, wanted: int) -> Iterator[Offer]:
    judge, mended = _Judge(trials, origins.instance, rows), set()
    roomier, reaches = False, (_further, _one_step) if judge.blind else (_one_step, _further)
    for rank, of_rank in groupby(knobs_for(origins, rows), lambda knob: knob.rank):
        levers: dict[object, list[Knob]] = {}
        for knob in of_rank:
            levers.setdefault(knob.lever, []).append(knob)
        quickest_first = sorted(levers.items(), key=lambda lever: len(lever[1]))
        for reach, (lever, knobs) in product(reaches, quickest_first):
            for remedy in () if lever in mended else reach(judge, knobs):
                mended.add(lever)
                roomier |= not rank
                yield lever, remedy
            if len(mended) >= wanted:
                return
    if not roomier and rows is not None:
        # Beside undoing a choice or asking for less, it is worth knowing what more room it would take.
        worst_rank = 0 if mended else 2
        yield from (("several", remedy) for remedy in _several(trials, origins, rows, worst_rank))


class _Judge:
    """Judges a knob against one conflict, on top of the changes that were made before."""

    def __init__(
        self, trials: Trials, instance: Instance, rows: Selection | None, made: Sequence[Change] = ()
    ) -> None:
        self.trials, self._instance, self._rows, self._made = trials, instance, rows, made
        self.blind = rows is None

    def relieves(self, knob: Knob, steps: int) -> bool:
        if self._rows is None or knob.resizes:
            return True
        return not self.trials.leaves(self._instance, self._rows, [*self._made, knob.turned(steps)])

    def least_relief(self, knob: Knob) -> int | None:
        for short, steps in _strides(1, knob.most_steps):
            if self.relieves(knob, steps):
                *_, least = _narrowed(short, steps, lambda steps: self.relieves(knob, steps))
                return least
        return None

    def strides(self, knob: Knob) -> list[tuple[int, int]]:
        """With no conflict to say how far to go, go far: a near miss is the hardest to prove."""
        if self.blind and not knob.resizes:
            (_, first), *rest = _strides(math.ceil(knob.most_steps / _BLIND_STRIDES), knob.most_steps)
            return [(0, first), *rest]
        relief = self.least_relief(knob)
        return list(_strides(relief, knob.most_steps)) if relief else []

    def status(self, knob: Knob, steps: int) -> str:
        if not steps or not self.relieves(knob, steps):
            return "infeasible"
        return self.trials.status([knob.turned(steps)])

    def smaller(self, knob: Knob, short: int, enough: int) -> Iterator[tuple[int, Remedy]]:
        for steps in _narrowed(short, enough, lambda steps: self.status(knob, steps) == "feasible"):
            yield steps, Remedy([knob.turned(steps)], False)
        yield steps, Remedy([knob.turned(steps)], self.status(knob, steps - 1) == "infeasible")


def _one_step(judge: _Judge, knobs: Sequence[Knob]) -> Iterator[Remedy]:
    until = judge.trials.after_share(_LEVER_SHARE)
    for tried, knob in enumerate(knobs):
        if tried >= _LEAST_TRIES and (knob.rank or time.monotonic() > until):
            return
        if judge.status(knob, 1) == "feasible":
            yield Remedy([knob.turned(1)], True)
            return


def _further(judge: _Judge, knobs: Sequence[Knob]) -> Iterator[Remedy]:
    """The first knob that will do, and then any that does with less."""
    best = None
    for knob in [knob for knob in knobs if knob.most_steps > 1][:_LEAST_TRIES]:
        if best is not None:
            less = min(knob.most_steps, round(best / abs(knob.step)) - 1)
            strides = [(0, less)] if less > 0 else []
        else:
            strides = judge.strides(knob)
        for short, enough in strides:
            if judge.status(knob, enough) == "feasible":
                for steps, remedy in judge.smaller(knob, short, enough):
                    best = steps * abs(knob.step)
                    yield remedy
                break


def _several(trials: Trials, origins: Origins, rows: Selection, worst_rank: int) -> Iterator[Remedy]:
    """Relieve one conflict after another until there is a plan; then take back what was not needed."""
    turns: list[tuple[Knob, int]] = []
    for _ in range(_MOST_CONFLICTS):
        judge = _Judge(trials, origins.instance, rows, _changes(turns))
        knobs = [knob for knob in knobs_for(origins, rows) if not knob.resizes and knob.rank <= worst_rank]
        knobs.sort(key=lambda knob: (knob.rank, not knob.step))
        turn = next(((knob, steps) for knob in knobs if (steps := judge.least_relief(knob))), None)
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


def _joined(turns: list[tuple[Knob, int]], knob: Knob, steps: int) -> list[tuple[Knob, int]]:
    """A dial that is turned again goes twice as far, so that a large shortfall takes few rounds."""
    for at, (other, before) in enumerate(turns):
        if knob.step and other.lever == knob.lever and knob.first.row.items() <= other.first.row.items():
            more = max(before, round(steps * knob.step / other.step))
            return [*turns[:at], (other, min(before + more, other.most_steps)), *turns[at + 1 :]]
    return [*turns, (knob, steps)]


def _pruned(trials: Trials, turns: list[tuple[Knob, int]]) -> Iterator[Remedy]:
    def status(at: int, steps: int) -> str:
        return trials.status(_changes([*turns[:at], (turns[at][0], steps), *turns[at + 1 :]]))

    yield Remedy(_changes(turns), False)
    for at, (knob, enough) in enumerate(turns):
        *_, least = _narrowed(-1, enough, lambda steps, at=at: status(at, steps) == "feasible")  # type: ignore[misc]
        turns[at] = knob, least
    proven = all(status(at, steps - 1) == "infeasible" for at, (_, steps) in enumerate(turns) if steps)
    yield Remedy(_changes(turns), proven)


def _changes(turns: Sequence[tuple[Knob, int]]) -> list[Change]:
    return [knob.turned(steps) for knob, steps in turns if steps]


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
