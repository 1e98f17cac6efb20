"""Gives the cores to the methods that apply."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from .board import Board
from .method import Steps, Work

# Runs functions in processes of their own until one returns True.
Race = Callable[..., object]


def run_methods(board: Board, works: Mapping[str, Work], race: Race) -> None:
    if board.over:
        return
    lanes = share_out({name: work for name, work in works.items() if work.share}, board.lanes)
    for idle in range(len(lanes), board.lanes):
        board.lane = idle
        board.retire()
    if len(lanes) > 1:
        race(*(functools.partial(_run_lane, board, at, lane) for at, lane in enumerate(lanes)))
    elif lanes:
        _run_lane(board, 0, lanes[0])


def share_out(works: Mapping[str, Work], cores: int) -> list[dict[str, Work]]:
    """The likeliest proof gets the first core, and each other method goes where the least is claimed."""
    ranked = sorted(works, key=lambda name: -works[name].share)
    lanes: list[dict[str, Work]] = [{} for _ in range(min(cores, len(works)))]
    leader = next((name for name in ranked if works[name].proves), None) if len(lanes) > 1 else None
    for name in ranked:
        others = lanes[1:] if leader else lanes
        lane = (
            lanes[0] if name == leader else min(others, key=lambda lane: sum(w.share for w in lane.values()))
        )
        lane[name] = works[name]
    return lanes


@dataclass
class _Turn:
    name: str
    work: Work
    steps: Steps
    spent: float = 0.0
    next_step: float = 0.0


def _run_lane(board: Board, lane: int, works: Mapping[str, Work], *_: object) -> bool:
    """The method that will have had least of its share goes next."""
    board.lane = lane
    turns = [_Turn(name, work, work.steps(board, len(works) == 1)) for name, work in works.items()]
    while turns:
        if not any(turn.work.proves for turn in turns):
            board.retire()
        if board.over:
            break
        turn = min(turns, key=lambda turn: (turn.spent + turn.next_step) / turn.work.share)
        cost, started = None, time.monotonic()
        with board.working(turn.name):
            cost = next(turn.steps, None)
        turn.spent += turn.next_step if board.lanes == 1 else time.monotonic() - started
        if cost is None:
            turns.remove(turn)
        else:
            turn.next_step = cost
    board.retire()
    return board.closed
