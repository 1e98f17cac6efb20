"""CREATE TABLE: the names, kinds and defaults of columns. Storage clauses are passed over."""

import re
from dataclasses import replace

from ..values.holes import hole
from .catalog import Catalog, DumpColumn, DumpTable
from .dialects import Dialect
from .kinds import kind_of
from .literals import Unreadable
from .phrases import group_at, keys, outside_brackets, path_at
from .scanner import Token, key_set, spelt
from .values import DEFAULT, cell_value

_CONSTRAINT = re.compile(
    r"CONSTRAINT |(?:PRIMARY|FOREIGN) KEY|UNIQUE\b|CHECK |EXCLUDE (?:USING|\()|LIKE |PERIOD FOR"
    r"|SUPPLEMENTAL LOG|(?:FULLTEXT|SPATIAL) (?:KEY|INDEX|\()|DEFAULT "
    r"|(?:KEY|INDEX) (?:\S+ )?(?:USING |(?:NON)?CLUSTERED |\( (?!<number>|MAX\b))"
)
_AFTER_A_DEFAULT = key_set(
    "NOT NULL PRIMARY UNIQUE CHECK REFERENCES CONSTRAINT COMMENT ON COLLATE FOR ENABLE AUTO_INCREMENT"
    " FIRST AFTER WITH"
)


def define(table: DumpTable, tokens: list[Token], at: int, catalog: Catalog, dialect: Dialect) -> bool:
    """Note what follows the name in CREATE TABLE. False if the table is filled from a query instead."""
    parts, after = group_at(tokens, at)
    rest = outside_brackets(tokens[after:])
    parents = []
    if rest[:1] == ["INHERITS"]:
        parents = [path_at(part, 0)[0] for part in group_at(tokens, after + 1)[0] or []]
    elif rest[:2] == ["PARTITION", "OF"]:
        parents = [path_at(tokens, after + 2)[0]]
    table.parents = [catalog.table(path) for path in parents if path]
    if "SELECT" in rest or rest[:1] == ["AS"]:
        return False
    columns = {each.name: replace(each) for parent in table.parents for each in parent.columns or []}
    # A default is worked out only where it may be needed, since that can take sqlglot.
    columns |= {each.name: each for each in columns_in(parts or [], dialect, bool(table.receivers()))}
    table.columns = list(columns.values()) or None
    table.keys = keys_in(parts or [])
    return True


def keys_in(parts: list[list[Token]]) -> list[tuple[str, ...]]:
    """The primary and unique keys among the parts of a definition."""
    found = []
    for part in parts:
        words = outside_brackets(part)
        if part and ("PRIMARY" in words or "UNIQUE" in words):
            is_constraint = _CONSTRAINT.match(" ".join(keys(part[:5]))) and "(" in words
            named = group_at(part, words.index("("))[0] or [] if is_constraint else [part]
            found.append(tuple((each[0].name or "").casefold() for each in named if each))
    return found


def columns_in(parts: list[list[Token]], dialect: Dialect, with_defaults: bool) -> list[DumpColumn]:
    return [
        _column(name, part[1:], dialect, with_defaults)
        for part in parts
        if part and (name := part[0].name) and not _CONSTRAINT.match(" ".join(keys(part[:5])))
    ]


def _column(name: str, tokens: list[Token], dialect: Dialect, with_default: bool) -> DumpColumn:
    words = outside_brackets(tokens)
    type_name = " ".join(token.name or token.text for token in tokens[:2])
    column = DumpColumn(name, kind_of(type_name, dialect.name))
    column.computed = "AS" in words and "IDENTITY" not in words
    if column.computed:
        column.default = hole(
            spelt(tokens[words.index("AS") + 1 :]), "is worked out by the database and not dumped"
        )
    is_row_id = dialect.name == "sqlite" and words[:1] == ["INTEGER"] and "PRIMARY" in words
    if is_row_id or {"AUTO_INCREMENT", "IDENTITY", "SERIAL", "BIGSERIAL", "SMALLSERIAL"} & set(words):
        column.serial = 1
        start = r"IDENTITY ?\( ?(?:START WITH )?(\d{1,18})(?:(?:, ?| INCREMENT BY )(\d{1,9}))?"
        if numbers := re.search(start, spelt(tokens), re.IGNORECASE):
            column.serial, column.step = int(numbers[1]), int(numbers[2] or 1)
    elif "DEFAULT" in words:
        set_default(column, tokens, dialect, with_default)
    return column


def set_default(column: DumpColumn, tokens: list[Token], dialect: Dialect, needed: bool) -> None:
    words = outside_brackets(tokens)
    start = words.index("DEFAULT") + 1
    end = next((at for at in range(start + 1, len(words)) if words[at] in _AFTER_A_DEFAULT), len(words))
    if words[start : start + 1] == ["NEXTVAL"]:
        column.serial = 1
    elif needed or end == start + 1:
        try:
            value = cell_value(spelt(tokens[start:end]), dialect)
            column.default = None if value is DEFAULT else value
        except Unreadable as unreadable:  # such as now()
            column.default = hole(spelt(tokens[start:end]), str(unreadable))
