"""Rows held as columns. Checks work on whole columns, so a large table needs no object for each row."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any


class Columnar(Sequence[Any]):
    """Equally long columns, which read as a sequence of rows."""

    def __init__(self, columns: Sequence[Sequence[Any]]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def __getitem__(self, at: Any) -> Any:
        cells = [column[at] for column in self.columns]
        return Columnar(cells) if isinstance(at, slice) else tuple(cells)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.columns, strict=True)


def columns_of(rows: Sequence[Sequence[Any]]) -> Sequence[Sequence[Any]]:
    """The columns of equally long rows."""
    if isinstance(rows, Columnar):
        return rows.columns
    cells, width = list(chain.from_iterable(rows)), len(rows[0]) if rows else 0
    return [cells[at::width] for at in range(width)]
