"""What is wrong with the data, where, and what to do about it."""

import difflib
import importlib
import os
import re
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType

_ORACLE_LOGIN = re.compile(
    r"(?<![^\s'(=])(\w+/)[^\s/@]+(@[\w.:/-]++)(?<!\.csv|\.sql|xlsx|json|toml)(?<!\.db|\.lp)"
)
_PASSWORD = re.compile(
    r"""(\b(?:password|passwd|pwd) ?= ?)(?:\{[^}]*\}|'[^']*'|"[^"]*"|[^\s;&]+)"""
    r"|(\b\w\w+:(?:/{1,2}|\w+:)[^\s:/@]+[:/]|\w+://:)\S+(?=@)",
    re.IGNORECASE,
)


def hide_passwords(text: str) -> str:
    """For a database's address that was given where a path or a name should be."""
    if "@" not in text and "=" not in text:
        return text
    text = _ORACLE_LOGIN.sub(
        lambda match: match[0] if os.path.lexists(match[0]) else f"{match[1]}***{match[2]}", text
    )
    return _PASSWORD.sub(lambda match: f"{match[1] or match[2]}***", text)


@dataclass(frozen=True)
class Place:
    """A file and a line; in a sheet or a database table, `book.xlsx[orders]` and a row."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Problem:
    """One fault in the data. A warning does not stop the run."""

    cause: str
    remedy: str = ""
    place: Place | None = None
    warning: bool = False

    def __post_init__(self) -> None:
        vars(self).update(cause=hide_passwords(self.cause), remedy=hide_passwords(self.remedy))
        if self.place:
            vars(self).update(place=Place(hide_passwords(self.place.file), self.place.line))

    def __str__(self) -> str:
        parts = (part.strip() for part in (self.cause, self.remedy))
        text = " ".join(part if part.endswith((".", "?", "!")) else f"{part}." for part in parts if part)
        return f"{self.place}: {text}" if self.place else text


class DataError(Exception):
    """Bad data or bad usage, with every problem that was found."""

    def __init__(self, problems: Sequence[Problem] | str, remedy: str = "") -> None:
        self.problems = [Problem(problems, remedy)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(f"warning: {each}" if each.warning else str(each) for each in self.problems)


def refusal(cause: str, remedy: str, file: object, line: int | None = None) -> DataError:
    """The error for one problem at one place."""
    return DataError([Problem(cause, remedy, Place(str(file), line))])


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` most resembles, in any letter case."""
    by_lower = {choice.lower(): choice for choice in choices}
    matches = difflib.get_close_matches(word.lower()[:200], by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The sentence " Did you mean 'x'?", or nothing when no choice is near."""
    match = nearest(word, choices)
    return f" Did you mean '{match}'?" if match is not None else ""


def shown(value: object) -> str:
    """A value as a message quotes it: short, and with control characters spelt out."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"


def listed(names: Iterable[object], most: int = 15) -> str:
    """Names for a message, cut short when there are many."""
    texts = [text if text.isprintable() and len(text) < 60 else shown(text) for text in map(str, names)]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def require_sqlite() -> None:
    """Our tables are strict ones, which older versions can neither make nor open."""
    if sqlite3.sqlite_version_info < (3, 37):
        raise DataError(
            f"factmip needs SQLite 3.37 or later, and this Python has {sqlite3.sqlite_version}",
            "Use a Python that brings its own, such as one from uv or conda",
        )


def require_extra(module: str, extra: str) -> ModuleType:
    """Import a module that only an optional extra installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise DataError(
            f"This needs the package '{module}', which is not installed",
            f"Install factmip with the extra '{extra}': pip install 'factmip[{extra}]'",
        ) from error
