"""Chooses the format by the file's suffix, and writes the report and its figures."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...facts import SIGNATURE, DataError, refuse_source, suggest, whole_file
from ...facts.problems import refusal
from ...report.markup import Figure
from ..store import open_store
from . import latex, markdown
from .content import Content
from .page import as_html
from .sheets import Sheet

_SIGNED = {".md": f"\n<!-- {SIGNATURE} -->\n", ".tex": f"% {SIGNATURE}\n"}
_SUFFIXES = (".html", ".md", ".csv", ".tex")
_FIGURE_FORMATS = ("svg", "pdf")


@dataclass(frozen=True)
class Written:
    files: list[Path]
    contradictions: list[str]


def write_report(
    db: str | Path,
    out: str | Path,
    *,
    figures: str | Path | None = None,
    table: str | None = None,
    shift: float = 1.0,
) -> Written:
    """`table` writes that one alone. Markdown and LaTeX put their figures beside them, or in `figures`."""
    out = Path(out)
    suffix = out.suffix.lower()
    if suffix not in _SUFFIXES:
        raise refusal(
            "A report cannot be written in this format", f"End the name in {', '.join(_SUFFIXES)}", out
        )
    refuse_source(out, [db])
    if not 0 <= shift < math.inf:
        raise DataError(f"The shift is {shift}", "Give a number of seconds, 0 or more")
    if table is not None and suffix == ".html":
        raise DataError("A page holds all the tables", "Use --table with a .csv, .md or .tex file")
    with open_store(db) as store:
        rows = store.rows()
    if not rows:
        raise refusal("This database holds no runs", "Run `factmip bench run` on it first", db)
    content = Content(f"Experiment {Path(db).stem}", rows, shift)
    sheet = None if table is None else _sheet_named(content, table)
    if figures is None and sheet is None and suffix in (".md", ".tex"):
        # LaTeX cannot take every character in a path.
        figures = out.with_name(re.sub(r"[^\w.-]", "-", f"{out.stem}-figures"))
    if figures is not None or suffix == ".html":
        content.draw(_FIGURE_FORMATS)
    folder = Path(figures or ".")
    text = _text(content, sheet, suffix, Path(os.path.relpath(folder, out.parent)).as_posix())
    files = {out: (text + _SIGNED.get(suffix, "")).encode()}
    for picture in content.pictures if figures is not None else ():
        files |= {folder / f"{picture.name}.{each}": file for each, file in picture.files.items()}
    for path, file in files.items():
        with whole_file(path, sources=[db], keep="unsigned") as draft:
            draft.write_bytes(file)
    return Written(list(files), content.contradictions)


def _sheet_named(content: Content, name: str) -> Sheet:
    sheets = {sheet.name: sheet for sheet in content.sheets}
    if name not in sheets:
        raise DataError(
            f"These runs have no table '{name}'.{suggest(name, sheets)}", f"Name one of {', '.join(sheets)}"
        )
    return sheets[name]


def _text(content: Content, sheet: Sheet | None, suffix: str, figures: str) -> str:
    if suffix == ".html":
        return as_html(content)
    if suffix == ".csv":
        rows = content.experiment.rows
        return (
            _csv(sheet.flat_headings, sheet.rows)
            if sheet
            else _csv(list(rows[0]), (row.values() for row in rows))
        )
    if sheet is not None:
        return (latex.table(sheet) if suffix == ".tex" else markdown.table(sheet)) + "\n"
    return latex.as_latex(content, figures) if suffix == ".tex" else markdown.as_markdown(content, figures)


def _csv(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [headings, *([_field(value) for value in row] for row in rows)]
    )
    return text.getvalue()


def _field(value: object) -> object:
    """A plain number, but a bound or a failure keeps its text, so that none passes for a time."""
    if isinstance(value, Figure):
        return (
            f"{value.value:.12g}"
            if re.fullmatch(r"[-\d,.]+×?|.*%", value.text)
            else value.text.replace(",", "")
        )
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
