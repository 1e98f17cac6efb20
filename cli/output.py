"""Exit codes, JSON, tables and warnings, as all commands write them."""

import json
import logging
from collections.abc import Iterable, Sequence
from typing import Any

import click

from ..facts import Problem

FAULT, BAD_INPUT, NO_ANSWER, INTERRUPTED = 1, 2, 3, 130


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=1, allow_nan=False))


def problem_as_dict(problem: Problem) -> dict[str, Any]:
    return {
        "file": problem.place and problem.place.file,
        "line": problem.place and problem.place.line,
        "cause": problem.cause,
        "remedy": problem.remedy,
        "warning": problem.warning,
    }


def warn(warnings: Iterable[object]) -> None:
    for warning in dict.fromkeys(map(str, warnings)):
        click.echo(f"warning: {warning}", err=True)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn([f"{record.getMessage()}."])


logging.getLogger("factmip").addHandler(_Warnings(logging.WARNING))


def cell(value: object) -> str:
    """A value for a person to read. A name cannot move the cursor."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 1e9 or value == round(value) else f"{value:,.9g}"
    if isinstance(value, dict):
        return ", ".join(f"{key}={cell(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(cell, value)) or "none"
    text = "-" if value is None else str(value)
    return text if text.isprintable() else repr(text)


def table(
    rows: Iterable[Sequence[object]], headers: Sequence[str] = (), right: Iterable[int] | None = None
) -> str:
    """Columns of numbers, or those named in `right`, are aligned right."""
    from tabulate import tabulate

    rows = list(rows)
    numeric = [
        all(each is None or isinstance(each, int | float) for each in column)
        for column in zip(*rows, strict=True)
    ]
    aligned = {at for at, flag in enumerate(numeric) if flag} if right is None else set(right)
    text: str = tabulate(
        [[cell(value) for value in row] for row in rows],
        headers,
        "simple" if headers else "plain",
        disable_numparse=True,
        colalign=["right" if at in aligned else "left" for at in range(len(numeric))],
    )
    return text
