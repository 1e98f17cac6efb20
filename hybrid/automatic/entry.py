"""Asks each method whether it applies, and runs those that do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ..solvers.protocol import Outcome
from ..solvers.ranges import doubt_about, is_wide
from .board import Board
from .method import Work
from .methods import METHODS
from .schedule import Race, run_methods
from .structure.shape import Shape

_LARGE = 500_000


def solve_automatically(
    shape: Shape, board: Board, race: Race, note: Callable[[str, bool, str], None]
) -> Outcome:
    board.methods = list(METHODS)
    board.offer(board.controls.start)
    asked = _ask(shape, board, note)
    works: dict[str, Work] = {}
    # An opening may end the run. In a large program that is worth more than every method's note.
    for name, work in asked if shape.given.nonzeros > _LARGE else list(asked):
        works[name] = work
        if work.opening is not None and not board.over:
            with board.working(name):
                work.opening(board)
        if board.over:
            break
    run_methods(board, works, race)
    outcome = board.outcome()
    doubted = outcome.status in ("feasible", "unknown") and (board.doubted or is_wide(shape.given))
    return replace(outcome, doubt=doubt_about(shape.given)) if doubted else outcome


def _ask(shape: Shape, board: Board, note: Callable[[str, bool, str], None]) -> Iterator[tuple[str, Work]]:
    for name, method in METHODS.items():
        work: Work | str = "It failed."
        with board.working(name):
            work = "It was switched off." if name in shape.skip else method(shape)
        note(name, isinstance(work, Work), work.why if isinstance(work, Work) else work)
        if isinstance(work, Work):
            yield name, work
