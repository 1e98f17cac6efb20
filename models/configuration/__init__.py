"""Setting up a manufacturing system: which machine gets the tools for which product."""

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
    example=_HERE / "data" / "demand_a",
    picture=f"{__name__}.picture",
)

__all__ = ["model"]
