"""The kinds of column that a relation can have."""

import enum
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar


class Missing(enum.Enum):
    """Marks "no default", because None is a default like any other."""

    NO_DEFAULT = enum.auto()

    def __repr__(self) -> str:
        return "<no default>"


NO_DEFAULT = Missing.NO_DEFAULT


@dataclass(frozen=True)
class Column:
    """What all columns share.

    `symbol` is a second name, such as a paper's letter. A column with a `default`, or an `optional`
    one, may be absent or empty. `references` is a relation with a one-column key, or "relation.column".
    """

    name: str
    _: KW_ONLY
    symbol: str | None = None
    default: Any = NO_DEFAULT
    optional: bool = False
    references: str | None = None
    doc: str = ""

    sql_type: ClassVar[str] = "TEXT"

    @property
    def required(self) -> bool:
        return self.default is NO_DEFAULT and not self.optional

    @property
    def fallback(self) -> Any:
        """The value of an empty cell."""
        return None if self.default is NO_DEFAULT else self.default

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.name, self.symbol) if self.symbol else (self.name,)


@dataclass(frozen=True)
class Name(Column):
    """An identifier. It is text: `007` and `7` are two names."""


@dataclass(frozen=True)
class Choice(Column):
    """One of a few words, in any letter case."""

    choices: Sequence[str]


@dataclass(frozen=True)
class Number(Column):
    """A finite number, at least `min`, at most `max` and more than `above`."""

    min: float | None = None
    max: float | None = None
    above: float | None = None

    sql_type: ClassVar[str] = "REAL"


@dataclass(frozen=True)
class Integer(Number):
    """A whole number."""

    sql_type: ClassVar[str] = "INTEGER"


@dataclass(frozen=True)
class Flag(Column):
    """0 or 1, also written as yes/no or true/false."""

    sql_type: ClassVar[str] = "INTEGER"


@dataclass(frozen=True)
class Moment(Column):
    """A number, or a date and time, which is stored as time units since 1970."""

    sql_type: ClassVar[str] = "REAL"
