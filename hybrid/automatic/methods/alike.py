"""The solver on the program without the plans that only swap alike members."""

from __future__ import annotations

import functools

from ..method import Work
from ..structure.shape import Shape
from .plain import SHARE, mip_steps


def alike_members(shape: Shape) -> Work | str:
    if (alike := shape.alike) is None:
        return "No two members of an index can be swapped."
    count, axis = len(alike.columns), alike.axis
    which = f"The {count}" if count == axis.size else f"{count} of the {axis.size}"
    why = f"{which} {plural(axis.name)} are alike, so of plans that only swap them one is tried."
    steps = functools.partial(mip_steps, lambda: shape.asymmetric, shape.skip)
    # The solver has its own ways with a few alike members, which ordering them would spoil.
    return Work(why, steps, SHARE * (1.2 if 2 * alike.columns.size > shape.program.variables else 0.2), True)


def plural(noun: str) -> str:
    if len(noun) < 3 or not noun.isalpha():
        return f"members of {noun}"
    if noun.endswith("y") and noun[-2] not in "aeiou":
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("ss", "x", "ch", "sh")) else noun.removesuffix("s") + "s"
