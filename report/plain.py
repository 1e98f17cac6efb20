"""Pictures for a model that brings none: bars for a relation with one key, and a grid for one with two."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..hybrid import Result
from ..hybrid.plans import solution_schema
from .drawing.lettering import text_width
from .drawing.palette import GOOD, GRID, MUTED, SERIES, WASH, Swatch
from .drawing.parts import Scale, block, gutter, heading
from .drawing.picture import Picture
from .wording import in_order, number

_ROW = 22
_MOST_ROWS, _MOST_COLUMNS = 200, 40


def plain_pictures(result: Result) -> Iterator[Picture]:
    tables = result.tables()
    for relation in solution_schema(result.declaration).relations:
        columns, rows = tables[relation.name].columns, tables[relation.name].rows
        valued = columns[-1] not in relation.key and all(isinstance(row[-1], int | float) for row in rows)
        keys = columns[: len(columns) - valued]
        if len(keys) == 1 and valued and 1 < len(rows) <= _MOST_ROWS:
            yield _bars(relation.name, keys[0], rows)
        elif len(keys) == 2 and rows:
            cells = {(str(row[0]), str(row[1])): row[2] if valued else None for row in rows}
            yield from _grid(relation.name, keys, cells)


def _bars(name: str, key: str, rows: Sequence[Sequence[Any]]) -> Picture:
    picture, values = (
        Picture(name, f"The value for each {key}, where it is not zero."),
        [row[1] for row in rows],
    )
    left = gutter(str(row[0]) for row in rows) + 12
    scale = Scale(min(0, *values), max(0, *values), left, picture.width - 110)
    for at, (member, value) in enumerate(rows):
        start, end = sorted((scale(0), scale(value)))
        picture.text(0, at * _ROW + 8, str(member), bold=True, room=left - 12)
        block(picture, start, at * _ROW, end - start, 16, Swatch(GOOD), tip=f"{member}: {number(value)}")
        picture.text(end + 6, at * _ROW + 8, number(value, 6), colour=MUTED)
    return picture


def _grid(name: str, keys: Sequence[str], cells: dict[tuple[str, str], float | None]) -> Iterator[Picture]:
    down, across = (in_order(pair[side] for pair in cells) for side in (0, 1))
    if len(across) > _MOST_COLUMNS >= len(down):
        yield from _grid(
            name, keys[::-1], {(second, first): value for (first, second), value in cells.items()}
        )
    if len(across) > _MOST_COLUMNS or len(down) > _MOST_ROWS:
        return
    picture = Picture(name, f"The plan's pairs of {keys[0]} and {keys[1]}.")
    labels = {pair: "" if value is None else number(value, 4) for pair, value in cells.items()}
    left = gutter([*down, keys[0]]) + 12
    wanted = max(60, gutter([*across, *labels.values()]) + 12)
    width = min(wanted, (picture.width - left) / len(across))
    heading(picture, 0, 26, keys[0])
    heading(picture, left, 6, keys[1])
    for at, member in enumerate(across):
        size = 12 if text_width(member, bold=True) < width - 2 else 9
        picture.text(
            left + (at + 0.5) * width, 26, member, size=size, anchor="middle", bold=True, room=width - 2
        )
    for row, first in enumerate(down):
        top = 38 + row * (_ROW + 2)
        picture.text(0, top + _ROW / 2, first, bold=True, room=left - 12)
        picture.box(left, top, width * len(across), _ROW, GRID if row % 5 == 4 else WASH)
        for at, second in enumerate(across):
            if (label := labels.get((first, second))) is not None:
                tip = f"{first}, {second}{label and ': '}{label}"
                block(
                    picture,
                    left + at * width + 1,
                    top,
                    width - 2,
                    _ROW,
                    Swatch(SERIES[0]),
                    [label or "•"],
                    tip=tip,
                )
    yield picture
