"""AMPL data. It has a symbol for each column, so the symbols of one relation are joined on its key."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from .. import limits
from ..names import fold
from ..problems import Place, listed, refusal, shown, suggest
from ..schema import Relation, Schema
from .ampl_syntax import Key, Symbol, parse
from .batch import Batch, Reading
from .text import read_text

_TARGET = re.compile(r"(\w+)(?:\((.*)\))?")


@dataclass
class _Target:
    """A symbol's subscripts are these columns. Without a `value` column, 1 says that the row exists."""

    relation: Relation
    subscripts: tuple[str, ...]
    value: str | None = None


def read_ampl(path: Path, reading: Reading) -> Iterator[Batch]:
    file, schema = str(path), reading.schema or Schema([])
    settings = {fold(setting.name): setting for setting in schema.settings}
    targets = _targets(schema)
    ignored = {fold(name) for name, target in schema.ampl.items() if target is None}

    def target_of(name: str) -> _Target | None:
        return targets.get(name) or targets.get(fold(name))

    def arity(name: str) -> int | None:
        return len(target.subscripts) if (target := target_of(name)) else None

    text = read_text(path, reading).replace("\r\n", "\n").replace("\r", "\n")
    symbols = list(parse(text, file, reading, arity))
    if not symbols and not reading.failed:
        raise refusal("The file holds no set and no param", "Check that it is AMPL data", path)
    joined: dict[Relation, list[tuple[Symbol, _Target]]] = {}
    for symbol in symbols:
        if fold(symbol.name) in settings and not any(
            key for key, _, _ in symbol.entries if not symbol.is_set
        ):
            words = [key[0] if symbol.is_set else value for key, value, _ in symbol.entries]
            row = (symbol.name, ",".join(words) or symbol.default)
            yield Batch("setting", ("name", "value"), [row], file, [symbol.line], decimal=".")
        elif target := target_of(symbol.name):
            joined.setdefault(target.relation, []).append((symbol, target))
        elif reading.wants(symbol.name):
            yield from _as_it_is(symbol, file)
        elif fold(symbol.name) not in ignored:
            reading.report(
                f"The model has no symbol '{symbol.name}', so it is ignored.{suggest(symbol.name, targets)}",
                "`factmip models` lists the symbols; use --map for other names",
                Place(file, symbol.line),
                warning=True,
            )
    members: dict[str, list[str]] = {}
    for relation in sorted(joined, key=lambda relation: len(relation.key)):
        batch = _join(relation, joined[relation], members, file, reading)
        if len(relation.key) == 1:
            members[relation.name] = [row[0] for row in batch.rows]
        yield batch


def _targets(schema: Schema) -> dict[str, _Target]:
    """By symbol, by relation name, and by the name of a column that only one relation has."""
    named: dict[str, list[_Target]] = {}
    for relation in schema.relations:
        for column in relation.columns:
            if column.name not in relation.key:
                for name in {*column.spellings, f"{relation.name}_{column.name}"}:
                    named.setdefault(name, []).append(_Target(relation, relation.key, column.name))
    targets = {relation.name: _Target(relation, relation.key) for relation in schema.relations}
    targets |= {name: found[0] for name, found in named.items() if len(found) == 1}
    for name, spelt in schema.ampl.items():
        if spelt and (match := _TARGET.fullmatch(spelt.replace(" ", ""))):
            relation = schema[match[1]]
            targets[name] = _Target(relation, tuple(match[2].split(",")) if match[2] else relation.key)
    return {fold(name): target for name, target in targets.items()} | targets


def _as_it_is(symbol: Symbol, file: str) -> Iterator[Batch]:
    for width in dict.fromkeys(len(key) for key, _, _ in symbol.entries):
        entries = [entry for entry in symbol.entries if len(entry[0]) == width]
        columns = [f"index{number}" for number in range(1, width + 1)] + ["value"] * (not symbol.is_set)
        rows = [(*key, value)[: len(columns)] for key, value, _ in entries]
        lines = [line for _, _, line in entries]
        yield Batch(symbol.name, columns, rows, file, lines, symbol.line, untyped=True, decimal=".")


def _join(
    relation: Relation,
    parts: Sequence[tuple[Symbol, _Target]],
    members: dict[str, list[str]],
    file: str,
    reading: Reading,
) -> Batch:
    rows: dict[Key, dict[str, str]] = {}
    lines: dict[Key, int] = {}
    for symbol, target in parts:
        for subscripts, value, line in symbol.entries:
            if len(subscripts) != len(target.subscripts):
                cause = f"'{symbol.name}' has {len(subscripts)} subscripts here"
                raise refusal(cause, f"Give it these: {listed(target.subscripts)}", file, line)
            cells = dict(zip(target.subscripts, subscripts, strict=True))
            if target.value:
                cells[target.value] = value
            elif _is_zero(value):
                continue
            elif not re.fullmatch(r"1(\.0*)?", value):
                reading.report(f"'{symbol.name}' has {shown(value)}", "Write 0 or 1", Place(file, line))
            key = tuple(cells[name] for name in relation.key)
            row = rows.setdefault(key, {})
            if any(row.setdefault(name, cell) != cell for name, cell in cells.items()):
                cause = f"'{symbol.name}' gives '{relation.name}' a second value for {listed(key)}"
                reading.report(cause, "Keep one of them", Place(file, line))
            lines[key] = line
    _check_members(relation, parts, file, reading)
    defaults = {target.value: symbol.default for symbol, target in parts if target.value}
    for symbol, target in parts:
        if symbol.default and not _is_zero(symbol.default) and (len(relation.key) > 1 or not target.value):
            for key in _all_keys(relation, target, members, Place(file, symbol.line)):
                rows.setdefault(key, dict(zip(relation.key, key, strict=True)))
                lines.setdefault(key, symbol.line)
    columns = [*relation.key, *(name for name in relation.column_names if name not in relation.key)]
    table = [[row.get(name, defaults.get(name)) for name in columns] for row in rows.values()]
    return Batch(relation.name, columns, table, file, list(lines.values()), parts[0][0].line, decimal=".")


def _check_members(
    relation: Relation, parts: Sequence[tuple[Symbol, _Target]], file: str, reading: Reading
) -> None:
    """Where a set lists a relation's rows, a parameter cannot add to them."""
    sets = [symbol for symbol, target in parts if symbol.is_set and target.subscripts == relation.key]
    known = {key for symbol in sets for key, _, _ in symbol.entries}
    for symbol, target in parts if sets else ():
        for key, _, line in symbol.entries:
            if target.subscripts == relation.key and key not in known:
                cause = f"'{symbol.name}' names '{listed(key)}', which is not in the set '{sets[0].name}'"
                reading.report(cause, "Correct it, or add it to the set", Place(file, line))


def _all_keys(relation: Relation, target: _Target, members: dict[str, list[str]], place: Place) -> list[Key]:
    """A missing row means zero here, so any other default has to be written out."""
    sets = [members.get(relation[name].references or "") for name in relation.key]
    known = [each for each in sets if each is not None]
    if not target.value or len(known) < len(sets) or math.prod(map(len, known)) > limits.EXPANDED_FACTS:
        cause = f"The default cannot be spread over '{relation.name}': its sets are elsewhere or too large"
        raise refusal(cause, "List the values instead", place.file, place.line)
    return list(product(*known))


def _is_zero(value: str) -> bool:
    return bool(re.fullmatch(r"[+-]?(0+\.?0*|\.0+)", value))
