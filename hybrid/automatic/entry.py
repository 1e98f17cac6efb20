"""Asks each method whether it applies, and runs those that do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..solvers.protocol import Outcome
from ..solvers.ranges import doubt_about
from .board import Board
from .method import Work
from .methods import METHODS
from .schedule import Race, run_methods
from .structure.shape import Shape


def solve_automatically(
    shape: Shape, board: Board, race: Race, note: Callable[[str, bool, str], None]
) -> Outcome:
    board.offer(board.controls.start)
    works: dict[str, Work] = {}
    for name, method in METHODS.items():
        work = "It was switched off." if name in shape.skip else method(shape)
        note(name, isinstance(work, Work), work.why if isinstance(work, Work) else work)
        if isinstance(work, Work):
            works[name] = work
    run_methods(board, works, race)
    outcome = board.outcome()
    doubted = board.doubted and outcome.status in ("feasible", "unknown")
    return replace(outcome, doubt=doubt_about(shape.given)) if doubted else outcome
