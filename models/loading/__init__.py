"""Job selection and machine loading in a flexible manufacturing system."""

from pathlib import Path

from .checker import check
from .formulation import model
from .generator import PARAMETERS, generate
from .plan import extract
from .restatement import restate
from .schema import SOLUTION
from .strategy import strategy

DATA = Path(__file__).with_name("data")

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
    example=DATA / "problem_1",
    picture=f"{__name__}.picture",
)

__all__ = ["model"]
