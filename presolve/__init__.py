"""The labelled sparse program, and a presolve that knows no model."""

from . import tolerances
from .components import blocks
from .driver import PASSES, REWRITING, Presolved, presolve
from .log import Reason
from .program import Flags, Floats, Ints, Labels, Program

__all__ = [
    "PASSES",
    "REWRITING",
    "Flags",
    "Floats",
    "Ints",
    "Labels",
    "Presolved",
    "Program",
    "Reason",
    "blocks",
    "presolve",
    "tolerances",
]
