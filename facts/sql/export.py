"""Tables as a script of INSERT statements that means the same under any setting of its server or client."""

import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TextIO

from ..problems import DataError, shown
from ..table import Table
from ..values.numerals import tidy
from .dialects import dialect_named


@dataclass(frozen=True)
class _Style:
    quotes: str = '""'
    text: str = "TEXT"
    whole: str = "BIGINT"
    real: str = "DOUBLE PRECISION"
    preamble: str = ""
    create: str = "CREATE TABLE IF NOT EXISTS {name} ({columns});\n"
    begin: str = "BEGIN;\n"
    rows_a_statement: int = 500


_STYLES = {
    "sqlite": _Style(),
    "postgres": _Style(preamble="SET client_encoding = 'UTF8';\n"),
    "mysql": _Style(
        "``",
        "MEDIUMTEXT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin",
        preamble="SET NAMES utf8mb4;\n",
        begin="START TRANSACTION;\n",
    ),
    "sqlserver": _Style(
        "[]",
        "NVARCHAR(MAX)",
        preamble="SET XACT_ABORT ON;\n",
        create="IF OBJECT_ID({literal}) IS NULL CREATE TABLE {name} ({columns});\n",
        begin="BEGIN TRANSACTION;\n",
    ),
    "oracle": _Style(
        text="VARCHAR2(4000)",
        whole="NUMBER(19)",
        real="NUMBER",
        preamble="SET DEFINE OFF\n",
        create="CREATE TABLE {name} ({columns});\n",
        begin="",
        rows_a_statement=1,
    ),
}
# What a client may act on even inside quotes: line breaks, and sqlcmd's $(variable).
_SPELT_OUT = re.compile(r"([\x00-\x1f\x7f]|\$(?=\())")


def write_inserts(tables: Mapping[str, Table], stream: TextIO, dialect: str | None = None) -> None:
    """Create the tables that do not exist, and add the rows in one transaction. The default is SQLite."""
    dialect = dialect_named(dialect or "sqlite")
    style = _STYLES[dialect]
    # Without a byte-order mark, SQL Server's tools take a file to be in the Windows code page.
    stream.write(
        "\ufeff" * (dialect == "sqlserver") + f"-- Written by factmip for {dialect}\n{style.preamble}"
    )
    types = {name: _types(table, style) for name, table in tables.items()}
    for name, table in tables.items():
        pairs = zip(table.columns, types[name], strict=True)
        columns = ", ".join(f"{_name(column, dialect)} {kind}" for column, kind in pairs)
        quoted = _name(name, dialect)
        stream.write(style.create.format(name=quoted, literal=_string(quoted, dialect), columns=columns))
    stream.write(style.begin)
    for name, table in tables.items():
        columns = ", ".join(_name(column, dialect) for column in table.columns)
        textual = [kind == style.text for kind in types[name]]
        for start in range(0, len(table.rows), style.rows_a_statement):
            rows = [_row(row, textual, dialect) for row in table.rows[start : start + style.rows_a_statement]]
            values = f" {rows[0]}" if len(rows) == 1 else "\n  " + ",\n  ".join(rows)
            stream.write(f"INSERT INTO {_name(name, dialect)} ({columns}) VALUES{values};\n")
    stream.write("COMMIT;\n")


def _types(table: Table, style: _Style) -> list[str]:
    found = []
    for at in range(len(table.columns)):
        types = {type(row[at]) for row in table.rows} - {type(None)}
        if not types or not all(issubclass(each, numbers.Real) for each in types):
            found.append(style.text)
        else:
            found.append(
                style.whole if all(issubclass(each, numbers.Integral) for each in types) else style.real
            )
    return found


def _name(name: str, dialect: str) -> str:
    opening, closing = _STYLES[dialect].quotes[0], _STYLES[dialect].quotes[1]
    if not name or _SPELT_OUT.search(name) or (dialect == "oracle" and '"' in name):
        raise DataError(f"{shown(name)} cannot name a table or a column in SQL", "Rename it")
    # Oracle holds an unquoted name in capitals, and the ERP's own tables are named so.
    return opening + (name.upper() if dialect == "oracle" else name).replace(closing, closing * 2) + closing


def _row(row: Sequence[Any], textual: list[bool], dialect: str) -> str:
    return f"({', '.join(_value(value, text, dialect) for value, text in zip(row, textual, strict=True))})"


def _value(value: Any, as_text: bool, dialect: str) -> str:
    if value is None:
        return "NULL"
    if as_text:
        return _string(str(tidy(value)), dialect)
    if not math.isfinite(value):
        raise DataError(f"The figure {value} cannot be written in SQL", "Write the plan in another format")
    return str(int(value) if isinstance(value, numbers.Integral) else tidy(float(value)))


def _string(text: str, dialect: str) -> str:
    quoted = text.replace("'", "''")
    if dialect in ("mysql", "postgres"):
        if "\\" not in text and not _SPELT_OUT.search(text):
            return f"'{quoted}'"
        if dialect == "mysql":
            return f"_utf8mb4 X'{text.encode().hex()}'"
        escaped = _SPELT_OUT.sub(lambda match: f"\\x{ord(match[0]):02x}", quoted.replace("\\", "\\\\"))
        return f"E'{escaped}'"
    prefix, function, joiner = {
        "sqlserver": ("N", "NCHAR", " + "),
        "oracle": ("", "CHR", " || "),
        "sqlite": ("", "char", " || "),
    }[dialect]
    parts = [
        f"{function}({ord(part)})" if at % 2 else f"{prefix}'{part}'"
        for at, part in enumerate(_SPELT_OUT.split(quoted))
        if part or not at
    ]
    return joiner.join(parts)
