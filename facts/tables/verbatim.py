"""Tables stored as they come, with no schema: for a load without a model, and under a map's queries."""

import sqlite3
from collections.abc import Iterator, Sequence

from .. import limits
from ..names import fold, numbered_columns, quote, quote_all
from ..problems import refusal
from ..readers.batch import Batch, Reading
from .inserting import insert, storable_columns


def column_names(batch: Batch) -> list[str]:
    """A name for every column, and no two alike."""
    given = batch.columns or [""] * (len(batch.rows[0]) if batch.rows else 0)
    if len(given) > limits.COLUMNS:
        cause = f"'{batch.table}' has more than the limit of {limits.COLUMNS:,} columns"
        raise refusal(cause, "Export only the columns that are needed", batch.file, batch.header_line)
    names: dict[str, str] = {}
    for name, numbered in zip(given, numbered_columns(len(given)), strict=True):
        name = storable_name(name) or numbered
        spelling = next(each for each in _spellings(name) if each.casefold() not in names)
        names[spelling.casefold()] = spelling
    return list(names.values())


def storable_name(name: str) -> str:
    return name.replace("\0", "").encode("utf-8", "replace").decode()


def _spellings(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name}_{number}" for number in range(2, limits.COLUMNS + 2))


class Verbatim:
    """One table, which takes batches with any columns and grows to hold them."""

    def __init__(self, connection: sqlite3.Connection, name: str, columns: Sequence[str], kind: str) -> None:
        self.connection, self.name, self.columns, self.kind = connection, name, list(columns), kind

    def add(self, batch: Batch, reading: Reading) -> None:
        names = column_names(batch)
        if batch.columns is None:
            names[: len(self.columns)] = self.columns[: len(names)]
        if names != self.columns:
            names = self._matched(names)
        if batch.rows and names:
            target = f"main.{quote(self.name)} ({quote_all(names)})"
            insert(self.connection, target, storable_columns(batch, reading))

    def _matched(self, names: list[str]) -> list[str]:
        exact = {column.casefold(): column for column in self.columns}
        claimed = {name.casefold() for name in names}
        loose = {fold(column): column for column in self.columns if column.casefold() not in claimed}
        matched = [exact.get(name.casefold()) or loose.pop(fold(name), name) for name in names]
        for name in matched:
            if name not in self.columns:
                self.connection.execute(f"ALTER TABLE main.{quote(self.name)} ADD {quote(name)} {self.kind}")
                self.columns.append(name)
        return matched
