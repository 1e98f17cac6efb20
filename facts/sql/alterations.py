"""ALTER TABLE: the changes that decide where rows go and what they hold, earlier rows included."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from .catalog import Catalog, DumpColumn, DumpTable
from .definitions import columns_in, keys_in, set_default
from .dialects import Dialect
from .kinds import as_kind
from .phrases import group_at, keys, outside_brackets, path_at, split
from .revisions import Revisions
from .scanner import Token

_FILLERS = ("COLUMN", "IF", "EXISTS")


def alter(
    table: DumpTable, tokens: list[Token], catalog: Catalog, dialect: Dialect, revisions: Revisions
) -> None:
    """`tokens` follow the table's name."""
    if keys(tokens[:2]) == ["ATTACH", "PARTITION"] and (child := path_at(tokens, 2)[0]):
        catalog.table(child).parents.append(table)
    if not table.receivers():
        return
    verb = ""
    for action in filter(None, split(tokens)):
        continued = dialect.name == "sqlserver" and verb and action[0].key not in ("ADD", "DROP", "ALTER")
        verb, body = (verb, action) if continued else (action[0].key, action[1:])
        start = next((at for at, each in enumerate(body) if each.key not in (*_FILLERS, "NOT")), 0)
        if body and not _follow(verb, body[start:], table, dialect, revisions) and table.has_rows:
            revisions.warn("ALTER TABLE is not carried out on the earlier rows of", table, catalog.line)


def _follow(verb: str, body: list[Token], table: DumpTable, dialect: Dialect, revisions: Revisions) -> bool:
    """False if the change may matter and is not followed."""
    words, columns, line = outside_brackets(body), table.columns, body[0].line
    parts = group_at(body, 0)[0] or [body]
    if verb == "RENAME" and (words[0] in ("TO", "AS") or path_at(body, 0)[1] == len(body)):
        return False
    if columns is None:
        return verb not in ("RENAME", "CHANGE") and not (verb == "ADD" and columns_in(parts, dialect, False))
    column = _named(table, body[0])
    if verb == "ADD" and "DEFAULT" in words and words[-2:-1] == ["FOR"]:
        if column := _named(table, body[-1]):
            set_default(column, body, dialect, True)
    elif verb == "ADD":
        table.keys += keys_in(parts)
        after = _named(table, body[-1]) if words[-2:-1] == ["AFTER"] else None
        for added in columns_in(parts, dialect, True):
            if added.name.casefold() not in (each.name.casefold() for each in columns):
                columns.insert(
                    0 if words[-1] == "FIRST" else columns.index(after) + 1 if after else len(columns), added
                )
                # SQL Server leaves the earlier rows empty, unless it is told otherwise.
                filled = dialect.name != "sqlserver" or bool({"NOT", "VALUES"} & set(words))
                (value,) = as_kind([added.default if filled else None], added.kind, dialect.name)
                revisions.revise(table, line, partial(_add, added.name, value))
                if added.serial is not None:
                    return False
    elif column and verb == "ALTER" and words[1:3] == ["SET", "DEFAULT"]:
        set_default(column, body, dialect, True)
    elif verb == "DROP":
        for gone in [each for part in parts if part and (each := _named(table, part[0]))]:
            columns.remove(gone)
            revisions.revise(table, line, partial(_drop, gone.name))
    elif column and verb in ("RENAME", "CHANGE") and len(body) > 1:
        _rename(table, column, body[-1 if verb == "RENAME" else 1].name or column.name, line, revisions)
    return not (column and verb == "ALTER" and "USING" in words)


def _add(name: str, value: Any, cells: dict[str, Sequence[Any]], count: int) -> None:
    cells[name] = [value] * count


def _drop(name: str, cells: dict[str, Sequence[Any]], _: int) -> None:
    cells.pop(name, None)


def _named(table: DumpTable, token: Token) -> DumpColumn | None:
    name = (token.name or "").casefold()
    return next((column for column in table.columns or () if column.name.casefold() == name), None)


def _rename(table: DumpTable, column: DumpColumn, new: str, line: int, revisions: Revisions) -> None:
    def rename(cells: dict[str, Sequence[Any]], _: int) -> None:
        for name in list(cells):
            cells[new if name == old else name] = cells.pop(name)

    old, column.name = column.name, new
    if old != new:
        table.keys = [
            tuple(new.casefold() if name == old.casefold() else name for name in key) for key in table.keys
        ]
        revisions.revise(table, line, rename)
