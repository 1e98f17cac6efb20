"""The fewest modules for a multi-product line (Yelles-Chaouche, Gurevsky, Brahimi and Dolgui)."""

from pathlib import Path

from . import formulation
from .checker import check
from .generator import PARAMETERS, generate
from .plan import extract
from .restatement import restate
from .schema import SOLUTION
from .strategy import strategy

_HERE = Path(__file__).parent

model = formulation.model.equip(
    rules=_HERE / "rules.lp",
    solution=SOLUTION,
    extract=extract,
    check=check,
    strategy=strategy,
    presolve_effort=0,
    restate=restate,
    generate=generate,
    parameters=PARAMETERS,
    example=_HERE / "data" / "housings",
    picture=f"{__name__}.picture",
)
