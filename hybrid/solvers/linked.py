"""Solves a program whose blocks share only the columns that cost, as scenarios share one investment.

The master holds those columns and the blocks that have objected so far. It is a relaxation, so its
optimum is a bound, and it is the whole program's optimum once every other block can go along with it.
"""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from ...presolve import presolve
from ...presolve.components import blocks_among
from ...presolve.program import Floats, Ints, Program
from .guarded import solve_program
from .protocol import Controls, Outcome

Block = tuple[Ints, Ints]

# Below these, one solve of the whole is cheaper than the rounds.
_FEWEST_VARIABLES, _FEWEST_BLOCKS, _SMALLEST_BLOCK = 2000, 4, 20
_LEAST_SPARED = 0.9


def solve_linked(program: Program, controls: Controls, solver: str) -> Outcome:
    """Any program may be given; one without this shape is solved whole."""
    plain = controls.nodes is None and controls.cutoff is None and controls.start is None
    waiting = (
        costless_blocks(program, _SMALLEST_BLOCK) if plain and program.variables >= _FEWEST_VARIABLES else []
    )
    spared = sum(len(columns) for _, columns in waiting)
    if len(waiting) < _FEWEST_BLOCKS or spared < _LEAST_SPARED * program.variables:
        return solve_program(program, controls, solver)
    return solve_by_objections(program, waiting, controls, solver)


def costless_blocks(program: Program, smallest: int) -> list[Block]:
    """The rows and columns of the parts that remain without the columns that cost."""
    costly = program.cost != 0
    bounded = np.isfinite(program.lower[costly]).all() and np.isfinite(program.upper[costly]).all()
    if not costly.any() or not bounded or not program.integer[costly].all():
        return []
    return blocks_among(program, ~costly, smallest)


def solve_by_objections(program: Program, waiting: list[Block], controls: Controls, solver: str) -> Outcome:
    """The rounds find no plan before the optimum, so they leave half of the time to a solve of the whole."""
    started, bound = time.monotonic(), None
    deadline = started + controls.seconds / 2

    def in_time() -> Controls:
        return replace(controls, seconds=deadline - time.monotonic(), on_values=None)

    def stopped() -> bool:
        return controls.should_stop() or time.monotonic() >= deadline

    while waiting and not stopped():
        rows = np.setdiff1d(np.arange(program.constraints), np.concatenate([each[0] for each in waiting]))
        columns = np.setdiff1d(np.arange(program.variables), np.concatenate([each[1] for each in waiting]))
        master = solve_program(program.take(rows, columns, program.offset), in_time(), solver)
        if master.status == "infeasible":
            return master
        if master.bound is not None:
            controls.on_bound(bound := master.bound if bound is None else max(bound, master.bound))
        if master.status != "optimal" or master.values is None:
            break
        values = np.zeros(program.variables)
        values[columns] = master.values
        for at, block in enumerate(waiting):
            found = None if stopped() else _completion(program, block, values, in_time(), solver)
            if found is None:
                # Those that agreed go last: the next objection is likelier among the others.
                waiting = waiting[at + 1 :] + waiting[:at]
                break
            values[block[1]] = found
        else:
            return replace(master, values=values, duals=None)
    if controls.should_stop():
        return Outcome("unknown", bound=bound)
    left = controls.seconds - (time.monotonic() - started)
    return solve_program(program, replace(controls, seconds=left), solver)


def _completion(
    program: Program, block: Block, values: Floats, controls: Controls, solver: str
) -> Floats | None:
    """Values for a block's columns, which are 0 in `values`, that meet its rows."""
    rows, columns = block
    part, used = program.take(rows, columns), program.matrix[rows] @ values
    part = replace(part, row_lower=part.row_lower - used, row_upper=part.row_upper - used)
    presolved = presolve(part, effort=0)
    if presolved.status in ("infeasible", "unbounded_or_infeasible"):
        return None
    outcome = solve_program(presolved.program, replace(controls, on_bound=lambda bound: None), solver)
    return None if outcome.values is None else presolved.restore(outcome.values)
