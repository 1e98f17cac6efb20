"""Reads an MPS or a CPLEX LP file with HiGHS, and refuses what that reader would silently pass over."""

from __future__ import annotations

import gzip
import os
import re
import tempfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array

from ...facts import DataError, Place, Problem, require_extra
from ...presolve.program import Flags, Floats

_SUFFIX = re.compile(r"\.(mps|lp)(\.gz)?$", re.IGNORECASE)
# Gurobi writes x[3,a] into LP files, where other readers take a bracket for a quadratic term.
_SUBSCRIPTED = re.compile(r"(?<![\w.])[^\W\d][\w.#]*(?:\[[^\]\s^*]*\])+[\w.#]*")
# In an MPS file, HiGHS takes a variable of this name for a new section, and skips those after it.
_KEYWORD = re.compile(r"(?<=[ \t])name(?=\s)", re.IGNORECASE)
_ALIAS = re.compile(r"alias~(\d+)~")
_LOSS = re.compile(r"ignored|same name|not unique|duplicate", re.IGNORECASE)
_LINEAR = "State the program with linear rows and integers"
_REMEDY = "Correct the file, or write it again from its source"


@dataclass(frozen=True)
class ProgramFile:
    """What the file says, in its own order and sense."""

    columns: list[str]
    rows: list[str]
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Flags
    maximise: bool


def program_name(path: str | os.PathLike[str]) -> str | None:
    """The name of a program's file without its suffixes, or None if it is no such file."""
    name = Path(path).name
    return _SUFFIX.sub("", name) if _SUFFIX.search(name) else None


def read_file(path: str | os.PathLike[str]) -> ProgramFile:
    text, names = _text(Path(path)), dict[str, int]()
    is_lp = Path(path).name.lower().removesuffix(".gz").endswith(".lp")
    body = 0 if is_lp else max(text.find("\nROWS"), 0)
    misread = _SUBSCRIPTED if is_lp else _KEYWORD
    text = text[:body] + misread.sub(
        lambda name: f"alias~{names.setdefault(name[0], len(names))}~", text[body:]
    )
    spelt = list(names)

    def as_written(words: str) -> str:
        return _ALIAS.sub(lambda alias: spelt[int(alias[1])], words) if spelt else words

    model, messages = _parse(text, "lp" if is_lp else "mps")
    _refuse_losses(path, map(as_written, messages), is_lp)
    lp, kinds = model.lp_, np.array([int(kind) for kind in model.lp_.integrality_], int)
    if model.hessian_.dim_ or (kinds > 1).any():
        what = "quadratic terms" if model.hessian_.dim_ else "semi-continuous variables"
        raise _refusal(path, f"The program has {what}", _LINEAR)
    if not lp.num_col_:
        raise _refusal(path, "The file holds no variable", _REMEDY)
    cells = lp.a_matrix_
    found = ProgramFile(
        [as_written(name) for name in lp.col_names_],
        [as_written(name) for name in lp.row_names_],
        csc_array((cells.value_, cells.index_, cells.start_), (lp.num_row_, lp.num_col_), float).tocsr(),
        np.array(lp.row_lower_, float),
        np.array(lp.row_upper_, float),
        np.array(lp.col_cost_, float),
        float(lp.offset_),
        np.array(lp.col_lower_, float),
        np.array(lp.col_upper_, float),
        kinds == 1 if len(kinds) else np.zeros(lp.num_col_, bool),
        lp.sense_.name == "kMaximize",
    )
    if len(set(found.rows)) != lp.num_row_ or len(set(found.columns)) != lp.num_col_:
        raise _refusal(path, "Two rows or two variables have the same name", _REMEDY)
    if not np.isfinite(found.cost).all():
        raise _refusal(path, "The objective has an infinite coefficient", _REMEDY)
    idle = np.flatnonzero((np.diff(cells.start_) == 0) & (found.cost == 0))
    if len(idle) and not is_lp:
        declared = {as_written(word) for word in re.findall(r"^[ \t]*(\S+)", text, re.MULTILINE)}
        for name in (found.columns[at] for at in idle if found.columns[at].split()[0] not in declared):
            raise _refusal(path, f"The variable {name} has a bound, but is not in COLUMNS", _REMEDY)
    return found


def _refuse_losses(path: str | os.PathLike[str], messages: Iterable[str], is_lp: bool) -> None:
    for message in messages:
        # Explicit zeros are all that the reader may drop.
        if message.startswith("ERROR") or _LOSS.search(message) and "in [0, 0]" not in message:
            place = re.search(r"--> .*:(\d+):\d+", message)
            line = int(place[1]) if place else None
            cause = message.partition(":")[2].strip().splitlines()[0].removesuffix(": ignored")
            if "not supported" in cause or "cannot parse" in cause:
                raise _refusal(path, cause, _LINEAR, line)
            hint = ". A file of facts is a source, and comes after the model" * (line == 1)
            raise _refusal(
                path, f"This {'CPLEX LP' if is_lp else 'MPS'} file is damaged: {cause}", _REMEDY + hint, line
            )


def _text(path: Path) -> str:
    try:
        content = path.read_bytes()
        content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise _refusal(path, f"The gzip file is damaged: {error}", "Fetch or pack it again") from None
    except OSError as error:
        raise _refusal(path, f"The file cannot be read: {error.strerror}", "Check the path") from None
    if b"\0" in content:
        raise _refusal(path, "The file is not text", "Give an MPS or a CPLEX LP file, plain or gzipped")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("latin-1")


def _parse(text: str, suffix: str) -> tuple[Any, list[str]]:
    highs, messages = require_extra("highspy", "highs").Highs(), list[str]()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.cbLogging.subscribe(lambda event: messages.append(event.message))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, f"program.{suffix}")
        copy.write_text(text, "utf-8", newline="\n")
        failed = highs.readModel(str(copy)).name == "kError"
    messages = [
        each.replace(str(copy), "the file") for each in messages if each.startswith(("ERROR", "WARNING"))
    ]
    return highs.getModel(), messages + ["ERROR: the reader gave up"] * failed


def _refusal(path: str | os.PathLike[str], cause: str, remedy: str, line: int | None = None) -> DataError:
    return DataError([Problem(cause, remedy, Place(os.fspath(path), line))])
