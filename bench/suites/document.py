"""A TOML file that can say on which line a value stands, which tomllib does not keep."""

import glob
import re
import tomllib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from ...facts import DataError, Place, Problem

# The way to a value: ("case", 0, "set", "overlap").
Address = tuple[str | int, ...]

_POSITION = re.compile(r"\s*\(at (?:line (\d+), column \d+|end of document)\)")


class Document:
    """The values of a suite file, and the mistakes found in them so far."""

    def __init__(self, path: Path, folder: Path | None = None) -> None:
        self.path, self.folder = path, folder or path.parent
        self.problems: list[Problem] = []
        self._text = _text_of(path)
        try:
            self.values = tomllib.loads(self._text)
        except tomllib.TOMLDecodeError as error:
            found = _POSITION.search(str(error))
            line = int(found[1]) if found and found[1] else self._text.rstrip().count("\n") + 1
            cause = f"This is not valid TOML: {_POSITION.sub('', str(error))}"
            remedy = "Quote text, close brackets, write paths with / and start each case with [[case]]"
            raise DataError([Problem(cause, remedy, Place(str(path), line))]) from None

    def resolve(self, written: str) -> Path:
        return self.folder / (Path.home() / written[2:] if written.startswith("~/") else written)

    def matches(self, address: Address, pattern: str) -> list[tuple[str, Path]]:
        """The label and the path of everything that a glob stands for."""
        parts = Path(pattern).parts
        fixed = next(depth for depth, part in enumerate(parts) if glob.has_magic(part))
        root = self.resolve(str(Path(*parts[:fixed])) if fixed else ".")
        rest = str(Path(*parts[fixed:])) + ("/" if pattern.endswith("/") else "")
        # Unlike Path.glob, this leaves out hidden files, as a shell does.
        names = glob.glob(rest, root_dir=root, recursive=True)  # noqa: PTH207
        found = [
            Path(name) for name in sorted(names, key=_natural_order) if not Path(name).name.startswith("~$")
        ]
        if not found:
            remedy = f"Check the pattern; it is relative to {self.folder.resolve()}"
            self.mistake(address, f"Nothing matches '{pattern}'", remedy)
        # A name loses its suffix only where the pattern fixes it, so that a new file renames no other.
        suffix = "" if glob.has_magic(Path(pattern).suffix) else Path(pattern).suffix
        return [(each.as_posix().removesuffix(suffix), root / each) for each in found]

    def place(self, address: Address) -> Place:
        while address and address not in self._lines:
            address = address[:-1]
        return Place(str(self.path), self._lines.get(address))

    def mistake(self, address: Address, cause: str, remedy: str) -> None:
        self.problems.append(Problem(cause, remedy, self.place(address)))

    def blame(self, address: Address, error: DataError, context: str = "") -> None:
        """Put an error at a line of this file. A place in another file is kept in the text."""
        for problem in error.problems:
            if not problem.warning:
                inner = f"{problem.place}: " if problem.place else ""
                self.mistake(address, f"{context}{inner}{problem.cause}", problem.remedy)

    def conclude(self) -> None:
        if self.problems:
            unique = dict.fromkeys(self.problems)
            raise DataError(sorted(unique, key=lambda each: (each.place and each.place.line) or 0))

    @cached_property
    def _lines(self) -> dict[Address, int]:
        lines: dict[Address, int] = {}
        table: Address = ()
        entries: dict[Address, int] = {}
        for first, text, parsed in _statements(self._text):
            if not text.lstrip().startswith("["):
                _locate(parsed, table, text, first, 0, lines)
                continue
            table, inner = (), parsed
            while isinstance(inner, dict) and inner:
                ((name, inner),) = inner.items()
                table = (*table, name)
                lines.setdefault(table, first)
                if isinstance(inner, list):
                    entries[table] = entries.get(table, -1) + 1
                if table in entries:
                    table = (*table, entries[table])
                    lines.setdefault(table, first)
        return lines


def _text_of(path: Path) -> str:
    if not path.is_file():
        cause = "This is not a file" if path.exists() else "There is no such file"
        raise DataError([Problem(cause, "Give the path of a suite's .toml file", Place(str(path)))])
    content = path.read_bytes()
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        place = Place(str(path), content.count(b"\n", 0, error.start) + 1)
        raise DataError([Problem("This is not UTF-8 text", "Save the suite as UTF-8", place)]) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _statements(text: str) -> Iterator[tuple[int, str, dict[str, Any]]]:
    """Each header and assignment with its first line: the fewest lines that are valid by themselves."""
    first, pending = 1, ""
    for number, line in enumerate(text.split("\n"), 1):
        may_end = not pending or any(closer in line for closer in ("]", "}", '"""', "'''"))
        pending += f"{line}\n"
        if not may_end:
            continue
        try:
            parsed = tomllib.loads(pending)
        except tomllib.TOMLDecodeError:
            continue
        yield first, pending, parsed
        first, pending = number + 1, ""


def _locate(value: Any, address: Address, text: str, first: int, at: int, lines: dict[Address, int]) -> int:
    """Find the parts of a value in the order in which they are written. Returns how far the search came."""
    parts = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, part in parts:
        token = key if isinstance(key, str) else "{" if isinstance(part, dict) else str(part)
        if (found := text.find(token, at)) >= 0:
            at = found + len(token)
        lines.setdefault((*address, key), first + text.count("\n", 0, at))
        at = _locate(part, (*address, key), text, first, at, lines)
    return at


def _natural_order(name: str) -> list[str | int]:
    """n2 comes before n10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]+)", name))]
