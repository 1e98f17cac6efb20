"""A reproduction for people: plain tables for a terminal, or Markdown for a page."""

import textwrap
from collections.abc import Iterator
from decimal import Decimal

from tabulate import tabulate

from . import Reproduction
from .verdicts import Table

_WIDTH = 110


def as_text(reproduction: Reproduction, markdown: bool = False) -> str:
    parts = []
    for model, citation in reproduction.citations.items():
        parts.append(f"## {model}\n\n{citation}." if markdown else _wrapped(f"{model.upper()}  {citation}"))
        for table in reproduction.tables:
            parts += _table(table, markdown) if table.model == model else ()
        parts += [
            _wrapped(f"Skipped in {each.table}: {each.note}")
            for each in reproduction.skipped
            if each.model == model
        ]
    return "\n\n".join([*parts, headline(reproduction)])


def headline(reproduction: Reproduction) -> str:
    counts = reproduction.verdicts
    listed = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
    text = f"Of the papers' {sum(counts.values())} figures: {listed}"
    unexpected = reproduction.unexpected
    return f"{text}. Differences with no known reason: {unexpected}." if unexpected else f"{text}."


def _table(table: Table, markdown: bool) -> Iterator[str]:
    """Rows refer to their notes by number, because many share one."""
    notes = {
        note: at for at, note in enumerate(dict.fromkeys(row.remark for row in table.rows if row.remark), 1)
    }
    rows = [
        (
            f"{row.case} †" if row.stand_in else row.case,
            row.measure,
            _figure(row.paper),
            _figure(row.ours),
            row.verdict,
            notes.get(row.remark, ""),
        )
        for row in table.rows
    ]
    yield f"{'### ' if markdown else ''}{table.name[0].upper()}{table.name[1:]}: {table.title}"
    yield tabulate(
        rows,
        ("case", "measure", "reference" if table.reference else "paper", "ours", "verdict", "note"),
        "pipe" if markdown else "simple",
        disable_numparse=True,
        colalign=("left", "left", "right", "right", "left", "left"),
    )
    if notes:
        yield "\n".join(_wrapped(f"{number}. {note}", "   ") for note, number in notes.items())
    if any(row.stand_in for row in table.rows):
        yield "† A generated stand-in: the paper's data is not published."
    if table.conclusion:
        yield _wrapped(table.conclusion)


def _figure(value: Decimal | float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or "-"
    return f"{value:,.8g}" if isinstance(value, float) else f"{value:,}"


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
