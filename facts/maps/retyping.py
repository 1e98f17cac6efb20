"""Which columns of a staged table are numbers, so that a query can compare them and calculate."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ..names import mentions, quote
from ..problems import shown
from ..readers.batch import Batch, Reading
from ..tables.origins import Origins
from ..tables.verbatim import Verbatim
from ..values.numerals import BadValue, marks_shown, parse_number

_ZERO_PADDED = re.compile(r"0\d+|\d{19,}")


@dataclass
class Staged:
    table: Verbatim
    origins: Origins
    untyped: bool = False
    continental: bool = False
    decimal: str | None = None

    def add(self, batch: Batch, reading: Reading) -> None:
        self.table.add(batch, reading)
        if batch.rows:
            self.decimal = (
                batch.decimal if not self.origins.count("") or batch.decimal == self.decimal else None
            )
            self.untyped |= batch.untyped
            self.continental |= batch.continental
            self.origins.add("", len(batch.rows), batch.file, batch.lines)

    def odd_texts(self, column: str) -> Iterator[tuple[int, str]]:
        """The rows whose text is anything but a plain whole number."""
        name = quote(column)
        yield from self.table.connection.execute(
            f"SELECT _rowid_, {name} FROM {quote(self.table.name)} WHERE typeof({name}) = 'text' "
            f"AND {name} NOT IN ('', 'NULL', CAST(CAST({name} AS INTEGER) AS TEXT))"
        )


def retype(staged: Staged, spelt: Collection[str], queries: Sequence[str], reading: Reading) -> None:
    """Give each column its type. One in `spelt` stays text if a number would be written otherwise (1.10)."""
    connection, table = staged.table.connection, quote(staged.table.name)
    code = " ; ".join(query for query in queries if mentions(query, staged.table.name))
    used = [name for name in staged.table.columns if mentions(code, name) or "*" in code]
    numeric = [name for name in used if staged.untyped and _is_numeric(staged, name, spelt, code, reading)]
    decimal = staged.decimal or reading.options.decimal or _decimal_mark(staged, numeric)
    numeric = [name for name in numeric if decimal or _is_unambiguous(staged, name, code, reading)]
    connection.create_function("factmip_number", 1, partial(parse_number, decimal=decimal))
    kinds, values = [], []
    for column in staged.table.columns:
        name = quote(column)
        found = {kind for (kind,) in connection.execute(f"SELECT DISTINCT typeof({name}) FROM {table}")}
        value = f"nullif({name}, '')" if staged.untyped else name
        if column in numeric:
            value = (
                f"CASE WHEN typeof({name}) != 'text' THEN {name} WHEN {name} IN ('', 'NULL') THEN NULL "
                f"WHEN {name} = CAST(CAST({name} AS INTEGER) AS TEXT) THEN CAST({name} AS INTEGER) "
                f"ELSE factmip_number({name}) END"
            )
            found = {"real" if next(staged.odd_texts(column), None) else "integer"} | found - {"text"}
        found -= {"null"}
        kind = "INTEGER" if found == {"integer"} else "REAL" if found <= {"integer", "real"} else "BLOB"
        kinds.append(f"{name} {'TEXT' if 'text' in found and 'blob' not in found else kind}")
        values.append(value)
    connection.execute(f'CREATE TABLE " typed" ({", ".join(kinds)})')
    connection.execute(f'INSERT INTO " typed" SELECT {", ".join(values)} FROM {table}')
    connection.execute(f"DROP TABLE {table}")
    connection.execute(f'ALTER TABLE " typed" RENAME TO {table}')


def _is_numeric(staged: Staged, column: str, spelt: Collection[str], code: str, reading: Reading) -> bool:
    name = re.escape(column)
    calculated = re.search(
        rf"(?<!\w){name}[\"\]`]?\s*[-+*/]|(?:[-+*/]|\b(?:sum|avg|total|round)\s*\()\s*(?:\w+\.)?[\"\[`]?{name}(?!\w)",
        code,
        re.IGNORECASE,
    )
    for rowid, text in staged.odd_texts(column):
        if column in spelt or (_ZERO_PADDED.fullmatch(text) and not calculated):
            return False
        try:
            parse_number(text, ".")
        except BadValue:
            if calculated:
                cause = f"A query calculates with '{column}', but {shown(text)} is not a number"
                remedy = "Correct it, or convert the column in the query with CAST"
                reading.report(cause, remedy, staged.origins.place("", rowid))
            return False
    return True


def _decimal_mark(staged: Staged, columns: list[str]) -> str | None:
    marks: set[str] = set()
    commas = False
    for column in columns:
        for _, text in staged.odd_texts(column):
            commas |= "," in text
            if not marks or "," in text and marks == {"."}:
                marks |= marks_shown(text)
    if not marks and not commas and not staged.continental:
        return "."
    return marks.pop() if len(marks) == 1 else None


def _is_unambiguous(staged: Staged, column: str, code: str, reading: Reading) -> bool:
    for rowid, text in staged.odd_texts(column):
        try:
            parse_number(text, None)
        except BadValue as bad:
            if mentions(code, column):
                cause = f"In '{staged.table.name}', '{column}' {bad.cause}"
                reading.report(cause, bad.remedy, staged.origins.place("", rowid))
            return False
    return True
