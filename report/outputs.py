"""Everything about a page or a picture that can be refused before the solve."""

from collections.abc import Callable
from pathlib import Path

from ..facts import DataError, Facts
from ..hybrid import Model
from ..hybrid.inputs import facts_for
from .illustration import View, check_view
from .paths import PAGE_SUFFIXES, PICTURE_SUFFIXES, check_path


def check_outputs(
    model: Model,
    facts: Callable[[], Facts],
    question: str | None,
    report: str | Path | None,
    picture: str | Path | None,
    view: View,
) -> None:
    """`facts` is called only if there is a moment or a state to look for in them."""
    if report is None and picture is None:
        raise DataError("--at and --state choose what a picture shows", "Add --report or --picture")
    for path, suffixes in ((report, PAGE_SUFFIXES), (picture, PICTURE_SUFFIXES)):
        if path is not None:
            check_path(path, suffixes)
    check_view(model, lambda: facts_for(model.ask(question), facts()), view)
