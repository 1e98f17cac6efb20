"""Multidimensional resources on a fixed schedule (Wikarek and Sitek, 2022)."""

from pathlib import Path

from .checker import check
from .formulation import model
from .generator import PARAMETERS, generate
from .plan import extract
from .restatement import restate
from .schema import SOLUTION
from .strategy import strategy

__all__ = ["model"]

model.equip(
    rules=Path(__file__).with_name("rules.lp"),
    solution=SOLUTION,
    extract=extract,
    check=check,
    strategy=strategy,
    presolve_effort=0,
    restate=restate,
    generate=generate,
    parameters=PARAMETERS,
    example=Path(__file__).with_name("data") / "example.lp",
    picture=f"{__name__}.picture",
)
