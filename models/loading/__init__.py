"""Job selection and machine loading in a flexible manufacturing system."""

from pathlib import Path

from .checker import check
from .formulation import extract, model
from .generator import PARAMETERS, generate
from .schema import SOLUTION
from .strategy import strategy

_HERE = Path(__file__).parent

model.equip(
    rules=_HERE / "rules.lp",
    solution=SOLUTION,
    extract=extract,
    check=check,
    strategy=strategy,
    generate=generate,
    parameters=PARAMETERS,
    example=_HERE / "data" / "problem_1",
    picture=f"{__name__}.picture",
)

__all__ = ["model"]
