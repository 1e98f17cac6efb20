"""The cheapest line of reconfigurable machines (Battaïa, Dolgui and Guschinsky, 2020)."""

from pathlib import Path

from .checker import check
from .formulation import model
from .generator import PARAMETERS, generate
from .plan import extract
from .restatement import restate
from .schema import SOLUTION
from .strategy import strategy

_HERE = Path(__file__).parent
PUBLISHED_DESIGN = _HERE / "data" / "published_design"

model.equip(
    rules=_HERE / "rules.lp",
    solution=SOLUTION,
    extract=extract,
    check=check,
    strategy=strategy,
    presolve_effort=0,
    restate=restate,
    generate=generate,
    parameters=PARAMETERS,
    example=_HERE / "data" / "case_study",
    picture=f"{__name__}.picture",
)

__all__ = ["PUBLISHED_DESIGN", "model"]
