"""The templates' environment, and tables as the templates take them."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from .drawing.picture import Picture
from .drawing.svg import as_svg
from .wording import counted, shown

_TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class Figure:
    """A number that is shown in a form of its own, such as '12.5 %', and still sorts as a number."""

    value: float
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Listing:
    """A sortable table. `total` is a last row that stays in place."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    total: Sequence[object] = ()

    @functools.cached_property
    def numeric(self) -> list[bool]:
        return [
            bool(self.rows) and all(row[at] is None or _amount(row[at]) is not None for row in self.rows)
            for at in range(len(self.columns))
        ]


def environment(*folders: Path) -> Environment:
    """Finds the templates in `folders`, and base.html and parts.html. Every value is escaped."""
    found = Environment(
        loader=FileSystemLoader([*folders, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.filters.update(shown=shown, counted=counted, amount=_amount, svg=_inline, by_title=by_title)
    return found


def by_title(pictures: Iterable[Picture]) -> list[list[Picture]]:
    """Each picture's variants, the default first."""
    groups: dict[str, list[Picture]] = {}
    for picture in pictures:
        groups.setdefault(picture.title, []).append(picture)
    return list(groups.values())


def _amount(value: object) -> float | None:
    if isinstance(value, Figure):
        return value.value
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


def _inline(picture: Picture) -> Markup:
    return Markup(as_svg([(1, 1, picture.marks)], picture.width + 2, picture.height + 3, picture.title))
