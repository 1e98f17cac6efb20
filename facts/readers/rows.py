"""Rows that are already in Python: tuples, dicts, data frames, and what a model's own reader yields."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Any

from ..names import fold
from ..problems import refusal, shown
from ..table import Table
from .batch import BATCH_ROWS, Batch
from .columnar import Columnar

_FRAME_ROWS = 50_000


def read_rows(tables: Mapping[str, Any]) -> Iterator[Batch]:
    for name, rows in tables.items():
        for batch in table_batches(name, rows, f"<{name}>"):
            batch.deliberate = True
            yield batch


def table_batches(name: str, rows: Any, file: str) -> Iterator[Batch]:
    """One table, given as a `Table`, a data frame, or rows that are tuples, dicts or single values."""
    columns = None
    if isinstance(rows, Table):
        columns, rows = rows.columns, rows.rows
    elif hasattr(rows, "itertuples"):
        yield from _frame_batches(name, rows, file)
        return
    elif isinstance(rows, Mapping) and fold(name) in ("setting", "settings"):
        columns, rows = ("name", "value"), rows.items()
    elif isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise refusal(
            f"'{name}' is {shown(rows)}, not a list of rows", "Give a list with an entry a row", file
        )
    yield Batch(name, columns, [], file)
    remaining, number = iter(rows), 1
    while chunk := list(islice(remaining, BATCH_ROWS)):
        if set(map(type, chunk)) <= {tuple, list} and (
            columns is None or set(map(len, chunk)) == {len(columns)}
        ):
            yield Batch(name, columns, chunk, file, range(number, number := number + len(chunk)))
            continue
        for named, group in groupby(chunk, lambda row: type(row) is not tuple and isinstance(row, Mapping)):
            run: list[Any] = list(group)
            keys = list(dict.fromkeys(chain.from_iterable(run))) if named else []
            by_key = [[row.get(key) for row in run] for key in keys]
            cells = Columnar(by_key) if keys else list(map(_as_row, run))
            lines = range(number, number := number + len(run))
            if columns is not None and not named and set(map(len, cells)) != {len(columns)}:
                raise refusal(f"A row does not have {len(columns)} values", "Give one for each column", file)
            yield Batch(name, list(map(str, keys)) if named else columns, cells, file, lines)


def read_custom(facts: Iterable[tuple[str, Sequence[Any], int | None]], path: Path) -> Iterator[Batch]:
    """What a model's own reader yields."""
    for (relation, numbered), group in groupby(facts, lambda fact: (fact[0], fact[2] is not None)):
        run = list(group)
        lines = [line or 0 for _, _, line in run] if numbered else None
        yield Batch(relation, None, [values for _, values, _ in run], str(path), lines, deliberate=True)


def _as_row(row: Any) -> Sequence[Any]:
    if type(row) is tuple:
        return row
    return (row,) if isinstance(row, str | bytes) or not isinstance(row, Iterable) else tuple(row)


def _frame_batches(name: str, frame: Any, file: str) -> Iterator[Batch]:
    """A named index counts as columns, and every kind of missing value as an empty cell."""
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    columns = list(map(str, frame.columns))
    yield Batch(name, columns, [], file)
    for start in range(0, len(frame), _FRAME_ROWS):
        part = frame.iloc[start : start + _FRAME_ROWS]
        cells = [series.to_numpy(object, na_value=None).tolist() for _, series in part.items()]
        yield Batch(name, columns, Columnar(cells), file, range(start + 1, start + len(part) + 1))
