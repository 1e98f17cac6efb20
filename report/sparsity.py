"""The reduction as a picture: the matrix at each stage, and its size to scale."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from .drawing.marks import Specks
from .drawing.palette import GOOD, GRID, MUTED, RULE, WASH, Swatch, swatches
from .drawing.parts import legend
from .drawing.picture import Picture
from .stages import Pattern
from .wording import counted

_STAGES = {"full": "The full form", "rules": "After the rules", "presolve": "After the presolve"}
_SIDE, _TOP, _PITCH = 280, 24, 380


def sparsity_picture(patterns: dict[str, Pattern]) -> Picture:
    picture = Picture(
        "The matrix, stage by stage",
        "Variables run across and constraints down, with a speck where a variable is in a constraint. "
        "Each matrix is stretched to fill its square; the bars below it are to scale.",
    )
    full = patterns["full"]
    colours = swatches(full.columns)
    for at, (stage, pattern) in enumerate(patterns.items()):
        left = at * _PITCH
        picture.text(left, 7, _STAGES[stage], size=13, bold=True)
        _matrix(picture, left, pattern, colours)
        _sizes(picture, left, pattern, full)
        if at:
            x, y = left - 36, _TOP + _SIDE / 2
            picture.line((x - 28, y), (x, y), colour=MUTED, weight=1.5)
            picture.line((x - 6, y - 6), (x, y), (x - 6, y + 6), colour=MUTED, weight=1.5)
    legend(
        picture, picture.height + 20, {name: Swatch(each.fill) for name, each in colours.items()}, "Variables"
    )
    return picture


def _matrix(picture: Picture, left: float, pattern: Pattern, colours: dict[str, Swatch]) -> None:
    drawn = pattern.cells is not None and pattern.cells.size > 0
    picture.box(left, _TOP, _SIDE, _SIDE, None if drawn else WASH, stroke=RULE, radius=0)
    if not drawn:
        words = "Counted, not built" if pattern.cells is None else "Nothing is left"
        picture.text(left + _SIDE / 2, _TOP + _SIDE / 2, words, size=13, colour=MUTED, anchor="middle")
        return
    for name, count, start, length in _bands(pattern.rows):
        if start:
            picture.line((left, _TOP + start), (left + _SIDE, _TOP + start), colour=GRID)
        picture.box(
            left, _TOP + start, _SIDE, length, radius=0, tip=f"{name}: {counted(count, 'constraint')}"
        )
    for _, _, start, _ in list(_bands(pattern.columns))[1:]:
        picture.line((left + start, _TOP), (left + start, _TOP + _SIDE), colour=GRID)
    for family, rectangles in _runs(left, pattern).items():
        picture.add(Specks(rectangles, colours[family].fill), _TOP + _SIDE)


def _bands(counts: dict[str, int]) -> Iterator[tuple[str, int, float, float]]:
    """Each family that has members, with its start and length along the square."""
    unit, before = _SIDE / sum(counts.values()), 0
    for name, count in counts.items():
        if count:
            yield name, count, before * unit, count * unit
        before += count


def _runs(left: float, pattern: Pattern) -> dict[str, list[tuple[float, float, float, float]]]:
    assert pattern.cells is not None
    height, width = (_SIDE / cells for cells in pattern.cells.shape)
    families, runs = list(pattern.columns), defaultdict(list)
    for down, row in enumerate(pattern.cells.tolist()):
        across = 0
        for family, run in groupby(row):
            length = len(list(run))
            if family >= 0:
                runs[families[family]].append(
                    (left + across * width, _TOP + down * height, length * width, height)
                )
            across += length
    return runs


def _sizes(picture: Picture, left: float, pattern: Pattern, full: Pattern) -> None:
    top = _TOP + _SIDE + 18
    for noun, own, whole in (
        ("variable", pattern.columns, full.columns),
        ("constraint", pattern.rows, full.rows),
    ):
        count = sum(own.values())
        share = count / max(1, sum(whole.values()))
        picture.text(left, top, counted(count, noun), bold=True)
        if share != 1:
            percent = f"{100 * share:,.{1 if share >= 0.001 or not share else 4}f} %"
            picture.text(left + _SIDE, top, percent, colour=MUTED, anchor="end")
        picture.box(left, top + 10, _SIDE, 6, GRID, radius=1)
        if count:
            picture.box(left, top + 10, max(1, min(1, share) * _SIDE), 6, GOOD, radius=1)
        top += 32
    if pattern.nonzeros is not None:
        picture.text(left, top, counted(pattern.nonzeros, "non-zero"), colour=MUTED)
