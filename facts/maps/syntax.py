"""A SELECT that SQLite has accepted, as a tree in which every expression knows its place in the text.

sqlglot keeps no such places, and writing its tree out again changes casts and the order of joins.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")
_TOKEN = re.compile(
    r"""\s+|--[^\n]*|/\*.*?(?:\*/|\Z)|((?:[xX]?'[^']*')+|(?:"[^"]*")+|(?:`[^`]*`)+|\[[^]]*]"""
    r"|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]\d+)?\w*|(?:[\w$]|[^\0-\x7f])+|->>?|\|\||[<>=!]=|<>|<<|>>|.)",
    re.DOTALL,
)


@dataclass(eq=False)
class Node:
    """`kind` is column, star, string, number, other, call, cast, case, row, query, or an operator."""

    kind: str
    text: str = ""
    parts: list["Node"] = field(default_factory=list)
    table: str = ""
    query: "Select | None" = None
    start: int = 0
    end: int = 0


@dataclass
class Source:
    """A table or a subquery. `using` holds the columns it is joined on, and is None in a natural join."""

    alias: str
    table: "str | Select"
    using: list[str] | None


@dataclass
class Core:
    """One SELECT of a compound. `keys` group rows, and `order` holds the sort keys of its windows."""

    results: list[tuple[str, Node]] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    conditions: list[Node] = field(default_factory=list)
    keys: list[Node] = field(default_factory=list)
    order: list[Node] = field(default_factory=list)
    joined_by: str = ""


@dataclass
class Select:
    named: list[tuple[str, list[str], "Select"]] = field(default_factory=list)
    cores: list[Core] = field(default_factory=list)
    order: list[Node] = field(default_factory=list)


def with_strict_quotes(sql: str) -> str:
    """SQLite takes a double-quoted word that names no column for a string, but never one in backticks."""
    return _TOKEN.sub(
        lambda token: f"`{_unquoted(token[0]).replace('`', '``')}`" if token[0][0] == '"' else token[0], sql
    )


def _unquoted(text: str) -> str:
    return text[1:-1].replace(text[-1] * 2, text[-1]) if text[:1] in ("'", '"', "`", "[") else text


class Tokens:
    def __init__(self, sql: str) -> None:
        self.sql, self.at = sql, 0
        self.found = [token for token in _TOKEN.finditer(sql) if token[1]]

    def peek(self, ahead: int = 0) -> str:
        return self.found[self.at + ahead][0].upper() if self.at + ahead < len(self.found) else ""

    def take(self) -> str:
        self.at += 1
        return _unquoted(self.found[self.at - 1][0])

    def accept(self, *words: str) -> str:
        word = self.peek() if self.peek() in words else ""
        self.at += bool(word)
        return word

    def several(self, read: Callable[[], T]) -> list[T]:
        found = [read()]
        while self.accept(","):
            found.append(read())
        return found

    def bracket(self, read: Callable[[], T]) -> T:
        """What `read` leaves in the bracket, such as a window's frame, is passed over."""
        self.take()
        found, depth = read(), 1
        while depth:
            depth += (self.peek() == "(") - (self.peek() == ")")
            self.take()
        return found
