"""The members of a set: their order, and which of them a number, a name or a date means."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from ...facts import Facts, Integer, Moment, Place, Problem, suggest
from ..algebra import sources
from ..algebra.indices import IndexSet
from ..algebra.sources import Member, as_member
from ..errors import described, mistake
from .fetching import scalar, stored_columns

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)")
_DATE_FORMATS = (
    "%Y-%m",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%Y/%m/%d",
    "%d-%b-%Y",
    "%b %Y",
    "%b-%y",
    "%b",
    "%B",
)


class Members:
    def __init__(self, over: IndexSet, facts: Facts, question: str, size: int | None = None) -> None:
        self.over, self._facts = over, facts
        self._column = (
            sources.locate(facts.schema, str(over.source)) if sources.is_column(over.source) else None
        )
        self.listed: Sequence[Any] = self._read(question) if size is None else range(1, size + 1)
        if self._column and over.order is None:
            relation, column = self._column
            if isinstance(relation[column], Integer | Moment):
                self.listed = sorted(self.listed)
        elif over.order not in (None, "rows"):
            self.listed = self._ordered(over.order)
            for by_position in ("positions", "numbers", "dates", "_by_name", "_by_date"):
                vars(self).pop(by_position, None)

    @cached_property
    def positions(self) -> dict[Member, int]:
        return {member: position for position, member in enumerate(self.listed)}

    def find(self, given: Any) -> int:
        """The position of the member that is meant, or -1. The number 3 and the name 3 are one member."""
        if type(given) in (str, int) and given in self.positions:
            return self.positions[given]
        member = _usual(given)
        position = -1 if member is None else self._by_name.get(str(member), -1)
        return position if position >= 0 or not self.dates else self._by_date.get(as_date(member), -1)

    @cached_property
    def _by_name(self) -> dict[str, int]:
        """A whole number that is stored as a float goes by two names, 3 and 3.0."""
        floats = {str(as_member(each)): at for at, each in enumerate(self.listed) if isinstance(each, float)}
        return floats | {str(member): position for position, member in enumerate(self.listed)}

    def require(self, member: Member, place: Place | None, what: str) -> int:
        if (position := self.find(member)) < 0:
            raise mistake(
                f"{what} names no member of {self.over.name}.{self.nearest(member)}", self.sample(), place
            )
        return position

    def nearest(self, member: Member) -> str:
        if self.numbers and _NUMBER.fullmatch(str(member)):
            distances = [abs(number - float(member)) for number in self.numbers]
            return f" Did you mean '{self.name(distances.index(min(distances)))}'?"
        return suggest(str(member), map(self.name, range(min(len(self.listed), 5000))))

    def sample(self) -> str:
        names = [self.name(at) for at in range(min(5, len(self.listed)))] + ["…"] * (len(self.listed) > 5)
        return (
            f"The members of {self.over.name} are {', '.join(names)}."
            if names
            else f"{self.over.name} is empty."
        )

    def name(self, position: int) -> str:
        member = self.listed[position]
        return str(_usual(self.dates[position] if self.dates and not isinstance(member, str) else member))

    @cached_property
    def numbers(self) -> list[float] | None:
        """Each member as a number, if all are."""
        if not all(isinstance(each, int | float) or _NUMBER.fullmatch(str(each)) for each in self.listed):
            return None
        return [float(each) for each in self.listed]

    @cached_property
    def dates(self) -> list[datetime] | None:
        """Each member as a date, if all are."""
        if self._column and isinstance(self._column[0][self._column[1]], Moment):
            relation, column = self._column
            return _all(lambda each: self._facts.date_of(relation.name, column, each), self.listed)
        return _all(as_date, self.listed)

    @cached_property
    def _by_date(self) -> dict[datetime | None, int]:
        return {date: position for position, date in enumerate(self.dates or ())}

    def disorder(self) -> Problem | None:
        """The warning for names that look like numbers or dates and are not sorted as such."""
        if self.over.order is not None or self.over.counted:
            return None
        readings = self._readings()
        if not readings or any(keys == sorted(keys) for keys in readings):
            return None
        at = next(at for at, (one, other) in enumerate(itertools.pairwise(readings[0])) if one > other)
        return Problem(
            f"The model depends on the order of {self.over.name}, whose members are not sorted: "
            f"'{self.name(at)}' comes before '{self.name(at + 1)}'.",
            "Give its index order='value' to sort them, or order='rows' if this order is meant.",
            self.over.place,
            warning=True,
        )

    def _readings(self) -> list[list[Any]]:
        """The members as numbers, as dates, or as one word with a number, in every way that fits them all."""
        if keys := self.numbers or self.dates:
            return [keys]
        names = [str(each) for each in self.listed]
        found = [_all(_date_reader(form), names) for form in _DATE_FORMATS]
        if not any(found) and len({re.sub(r"\d+", "0", name) for name in names}) == 1:
            return [[[int(part) for part in re.findall(r"\d+", name)] for name in names]]
        return [keys for keys in found if keys]

    def _read(self, question: str) -> Sequence[Any]:
        over = self.over
        if self._column:
            members: dict[Any, None] = {}
            for (batch,) in stored_columns(self._facts, self._column[0].name, [self._column[1]]):
                members |= dict.fromkeys(batch)
            return [member for member in members if member is not None]
        found = sources.fetch(over.source, self._facts, question, over.place)
        if over.counted:
            return range(1, int(scalar(found, over.name, over.place)) + 1)
        if not isinstance(found, Iterable):
            raise mistake(
                f"The source of {over.name} gives {described(found)}.", "Give a list of members.", over.place
            )
        spelt: dict[str, Any] = {}
        for row in sorted(found, key=_natural) if isinstance(found, set | frozenset) else found:
            given = row[0] if isinstance(row, tuple) else row
            if given is not None:
                spelt.setdefault(str(_usual(given)), _usual(given))
        return list(spelt.values())

    def _ordered(self, order: Any) -> list[Any]:
        if callable(order):
            return sorted(self.listed, key=order)
        if order == "value":
            keys = next(iter(self._readings()), None) or [_natural(each) for each in self.listed]
            return [self.listed[at] for at in sorted(range(len(keys)), key=keys.__getitem__)]
        if isinstance(order, str):
            relation, column = sources.locate(self._facts.schema, order)
            own = self._column[1] if self._column and self._column[0] is relation else relation.key[0]
            rows = [row for row in self._facts.records(relation.name) if row[column] is not None]
            order = [row[own] for row in sorted(rows, key=lambda row: _natural(row[column]))]
        places = [at for at in dict.fromkeys(map(self.find, order)) if at >= 0]
        for missing in sorted(set(range(len(self.listed))) - set(places)):
            cause = f"The order of {self.over.name} has no place for '{self.name(missing)}'."
            raise mistake(cause, "Give every member one.", self.over.place)
        return [self.listed[at] for at in places]


def _usual(given: Any) -> Any:
    return given if (member := as_member(given)) is None else member


def as_date(member: Any) -> datetime | None:
    """The date that a name such as 2026-01-31 or 2026-01-31 08:00 spells."""
    try:
        return datetime.fromisoformat(member).replace(tzinfo=None) if member[4] == "-" else None
    except (ValueError, TypeError, IndexError):
        return None


def _date_reader(form: str) -> Callable[[str], datetime | None]:
    def read(name: str) -> datetime | None:
        try:
            return datetime.strptime(name, form)
        except ValueError:
            return None

    return read


def _all(read: Callable[[Any], datetime | None], members: Iterable[Any]) -> list[datetime] | None:
    dates = []
    for member in members:
        if (date := read(member)) is None:
            return None
        dates.append(date)
    return dates


def _natural(member: Any) -> tuple[int, float, list[Any]]:
    """Numbers by value, and then names, in which week 2 comes before week 10."""
    member = _usual(member)
    if isinstance(member, int | float) or _NUMBER.fullmatch(str(member)):
        return 0, float(member), []
    return 1, 0, [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", str(member)))]
