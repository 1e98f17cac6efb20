"""Errors of the framework. Bad data and bad usage are facts.DataError; these add to it."""

import inspect
import sys
from collections.abc import Mapping
from pathlib import Path
from types import FrameType
from typing import TypeVar

from ..facts import DataError, Place, Problem, suggest

Part = TypeVar("Part")

_PACKAGE = str(Path(__file__).parent)


def _is_standard(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__") in ("functools", "typing", "contextlib")


def caller_place() -> Place | None:
    """The nearest line on the stack that belongs to a model and not to the framework."""
    frame = inspect.currentframe()
    while frame is not None and (frame.f_code.co_filename.startswith(_PACKAGE) or _is_standard(frame)):
        frame = frame.f_back
    return None if frame is None else Place(frame.f_code.co_filename, frame.f_lineno)


def called_by_framework() -> bool:
    """Whether the function that asks was itself called from the framework, and not from a model."""
    return sys._getframe(2).f_code.co_filename.startswith(_PACKAGE)


def described(thing: object) -> str:
    """For a message: a value as it is written, and anything else by its kind."""
    if isinstance(thing, str | int | float | None) or hasattr(thing, "as_condition"):
        return repr(thing)[:60]
    return f"a {type(thing).__name__.lower()}"


def mistake(cause: str, remedy: str, place: Place | None = None) -> DataError:
    """A mistake in a declaration, pointing at the line that made it."""
    return DataError([Problem(cause, remedy, place or caller_place())])


class _UnknownPart(DataError, KeyError):
    pass


class NamedParts(dict[str, Part]):
    """Parts of a model by name. An unknown name is a mistake that suggests the nearest."""

    def __init__(self, kind: str, parts: Mapping[str, Part]) -> None:
        super().__init__(parts)
        self._kind = kind

    def __missing__(self, name: str) -> Part:
        cause = f"The model has no {self._kind} '{name}'.{suggest(str(name), self)}"
        raise _UnknownPart([Problem(cause, f"Use one of {', '.join(self)}.", caller_place())])


class SolveError(Exception):
    """The solver crashed, or a plan or a bound failed its check."""


class OutOfMemory(SolveError):
    """The run needed more memory than it was allowed."""

    def __init__(
        self, words: str = "The run is out of memory. Raise --memory-limit or use a smaller form."
    ) -> None:
        super().__init__(words)
