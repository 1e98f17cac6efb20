"""A result's pictures: from the module that its model's kit names, or else plain ones of its plan."""

import importlib
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from ..facts import DataError, Facts, Place, Problem
from ..hybrid import Comparison, Model, Result
from .drawing.picture import Picture, save_pictures
from .markup import by_title
from .plain import plain_pictures

Moment = float | str | datetime


@dataclass(frozen=True)
class View:
    """What the reader chose to see; None leaves it to the picture."""

    at: Moment | None = None
    state: str | None = None


def pictures(
    shown: Result | Comparison, *, at: Moment | None = None, state: str | None = None
) -> list[Picture]:
    """The pictures of the plan, each in the chosen variant. There are none without a plan."""
    return [variants[0] for variants in by_title(all_variants(leading(shown), View(at, state)))]


def write_picture(
    shown: Result | Comparison, path: str | Path, *, at: Moment | None = None, state: str | None = None
) -> None:
    """Write all the pictures of the plan into one .svg, .png or .pdf file."""
    if not (drawn := pictures(shown, at=at, state=state)):
        result = leading(shown)
        if not result.has_plan:
            raise DataError(
                f"There is no plan to draw: the status is {result.status}", "Write a report instead"
            )
        raise DataError(
            f"Model {result.model} has no picture of this plan", "Add one with model.equip(picture=MODULE)"
        )
    save_pictures(drawn, path)


def leading(shown: Result | Comparison) -> Result:
    """The run that got furthest."""
    if isinstance(shown, Result):
        return shown

    def shortfall(run: Result) -> tuple[bool, bool, bool, float]:
        signs = [objective.sign for objective in run.declaration.ask(run.question).objectives]
        cost = signs[0] * run.objective if signs and run.objective is not None else 0
        return not run.has_plan, run.status == "unknown", run.status != "optimal", round(cost, 6)

    return min(reversed(shown.runs), key=shortfall)


def all_variants(result: Result, view: View) -> list[Picture]:
    check_view(result.declaration, lambda: result.facts, view)
    if not result.has_plan:
        return []
    if (draw := _part(result.declaration, "draw")) is None:
        return list(plain_pictures(result))
    with _blaming(result.declaration):
        return list(draw(result.facts, result, view))


def own_headline(result: Result) -> str | None:
    name = "headline" if result.has_plan else "no_plan" if result.status == "infeasible" else None
    if name is None or (headline := _part(result.declaration, name)) is None:
        return None
    with _blaming(result.declaration):
        return str(headline(result.facts, result))


def check_view(model: Model, facts: Callable[[], Facts], view: View) -> None:
    """Refuse a moment or a state that the model's pictures cannot show."""
    check = _part(model, "check_view")
    if view == View():
        return
    if check is None:
        raise DataError(
            f"The pictures of {model.name} have no moment or state to choose", "Leave out --at and --state"
        )
    check(facts(), view)


def _part(model: Model, name: str) -> Any:
    if model.kit.picture is None:
        return None
    with _blaming(model):
        return getattr(importlib.import_module(model.kit.picture), name, None)


@contextmanager
def _blaming(model: Model) -> Iterator[None]:
    """A fault in a user's picture is bad input, and is reported with its line."""
    try:
        yield
    except Exception as error:
        if isinstance(error, DataError) or str(model.kit.picture).startswith("factmip."):
            raise
        places = [
            Place(frame.f_code.co_filename, line)
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_globals.get("__name__") == model.kit.picture
        ]
        cause = f"The picture of {model.name} fails with {type(error).__name__}: {error}"
        remedy = "Correct this line" if places else "Give picture= a module whose draw() yields pictures"
        raise DataError([Problem(cause, remedy, places[-1] if places else None)]) from error
