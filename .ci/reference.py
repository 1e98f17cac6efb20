"""Writes docs/api.md from the public names and their docstrings."""

import dataclasses
import importlib
import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
PACKAGES = ("facts", "hybrid", "models", "report", "presolve", "bench")
HEAD = """# API reference

Made from the docstrings by `python .ci/reference.py`. These names keep working in later versions.
[Commands](commands.md#from-python) shows the main calls at work."""


def page() -> str:
    parts = [HEAD]
    for package in PACKAGES:
        module = importlib.import_module(f"factmip.{package}")
        named = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
        described = {name: each for name, each in named.items() if is_ours(each)}
        parts += [f"## factmip.{package}", docstring(module)]
        if others := [f"`{name}`" for name in named if name not in described]:
            parts.append(f"Constants and types: {', '.join(others)}.")
        for name, each in described.items():
            parts += entry(name, each)
    return "\n\n".join(filter(None, parts)) + "\n"


def is_ours(thing: Any) -> bool:
    return (inspect.isclass(thing) or inspect.isfunction(thing)) and thing.__module__.startswith("factmip.")


def entry(name: str, thing: Any) -> Iterator[str]:
    yield f"### {name}"
    if inspect.isclass(thing) and dataclasses.is_dataclass(thing):
        yield docstring(thing)
        fields = [f"`{each.name}`" for each in dataclasses.fields(thing) if each.name[0] != "_"]
        yield f"Fields: {', '.join(fields)}." if fields else ""
    else:
        called = thing.__init__ if inspect.isclass(thing) else thing
        yield f"`{name}{arguments(called)}`" if is_ours(called) else ""
        yield docstring(thing)
    yield "\n".join(members(thing)) if inspect.isclass(thing) else ""


def members(kind: type) -> Iterator[str]:
    own = {name: each for base in kind.__mro__[::-1] if is_ours(base) for name, each in vars(base).items()}
    for name, each in own.items():
        function = (
            getattr(each, "fget", None) or getattr(each, "func", None) or getattr(each, "__func__", each)
        )
        if name[0] != "_" and inspect.isfunction(function):
            called = "" if hasattr(each, "fget") or hasattr(each, "func") else arguments(function)
            text = " ".join(docstring(function).split())
            yield f"- `{name}{called}`{': ' * bool(text)}{text}"


def arguments(function: Any) -> str:
    """Without types, and with only such defaults as print the same everywhere."""
    shown = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(text.startswith("*") for text in shown):
            shown.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        plain = isinstance(each.default, str | int | float | tuple | None)
        default = "" if each.default is each.empty else f"={each.default!r}" if plain else "=…"
        shown += [] if each.name in ("self", "cls") else [f"{stars}{each.name}{default}"]
    return f"({', '.join(shown)})"


def docstring(thing: Any) -> str:
    """Lines that begin with an argument's name become a list."""
    text = inspect.cleandoc(thing.__doc__ or "")
    if text.startswith(f"{getattr(thing, '__name__', '')}("):
        return ""  # A data class without a docstring is given its signature.
    lines = []
    for line in text.splitlines():
        names, colon, rest = line.partition(": ")
        listed = colon and all(name.isidentifier() and name.islower() for name in names.split(", "))
        lines.append(f"- `{names}`: {rest}" if listed else line)
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
