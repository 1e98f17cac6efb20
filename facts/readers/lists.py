"""Lists drawn with pipes and dashes, as SAP, psql, mysql, sqlcmd and SQL*Plus print them."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from ..problems import refusal
from .header import HEADER_ROWS, is_footer

Split = Callable[[str], list[str]]
_BOXES = str.maketrans("│┃║─━═┼┬┴├┤┌┐└┘", "|||---+++++++++")
_RULER = re.compile(r"[\s|+:]*[-=][-=\s|+:]*")


def list_splitter(lines: list[str]) -> Split | None:
    """What cuts a line into its cells, if the first lines show such a list."""
    top = [line.translate(_BOXES).rstrip() for line in lines[:HEADER_ROWS]]
    for above, ruler in zip(top, top[1:], strict=False):
        if not (_RULER.fullmatch(ruler) and "--" in ruler.replace("=", "-")) or _RULER.fullmatch(above):
            continue
        if "|" in above:
            return _between_pipes(above.lstrip().startswith("|"), top)
        spans = [span.span() for span in re.finditer(r"[-=]+", ruler)]
        if (
            len(spans) > 1
            and set(ruler) <= set("-= ")
            and "\t" not in above
            and len(above.split()) >= len(spans)
        ):
            return _under_dashes([start for start, _ in spans[1:]])
    return None


def list_records(
    blocks: Iterator[list[str]], split: Split, path: Path
) -> Iterator[tuple[list[list[str]], range]]:
    first = 1
    for lines in blocks:
        rows = []
        for number, line in enumerate(lines, first):
            try:
                ruled = _RULER.fullmatch(line.translate(_BOXES)) and "--" in line.translate(_BOXES)
                rows.append([] if ruled else split(line.rstrip("\r\n").lstrip("\f")))
            except ValueError as error:
                raise refusal(str(error), "Export the table as CSV", path, number) from None
        yield rows, range(first, first := first + len(lines))


def _between_pipes(boxed: bool, top: list[str]) -> Split:
    layouts = [[at for at, mark in enumerate(line) if mark == "|"] for line in top if "|" in line]
    usual = max(layouts, key=layouts.count)
    wraps = not boxed and any("-+-" in line for line in top)

    def split(line: str) -> list[str]:
        line = re.sub("[│┃║]", "|", line)
        if boxed and not line.lstrip().startswith("|"):
            return []  # a title or a footer
        if wraps and "+|" in line:
            raise ValueError("A cell goes on in the next line")
        # A pipe that is not under the header's is part of a cell.
        aligned = all(line[at : at + 1] == "|" for at in usual) and layouts.count(usual) > 1
        pipes = usual if aligned else [at for at, mark in enumerate(line) if mark == "|"]
        cells = [
            line[start + 1 : end].strip() for start, end in zip([-1, *pipes], [*pipes, None], strict=True)
        ]
        return cells[1 : None if cells[-1] else -1] if boxed else cells

    return split


def _under_dashes(starts: list[int]) -> Split:
    def split(line: str) -> list[str]:
        line = line.expandtabs()
        if is_footer(line.strip()):
            return []
        if any(line[start - 1 : start].strip() for start in starts):
            return (
                line.split() if len(line.split()) == len(starts) + 1 else [line.strip()]
            )  # not padded, or a title
        return [line[start:end].strip() for start, end in zip([0, *starts], [*starts, None], strict=True)]

    return split
