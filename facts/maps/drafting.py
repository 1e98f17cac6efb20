"""A first map, guessed from the names in the sources."""

import json
import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import TYPE_CHECKING

from ..columns import Column
from ..names import fold
from ..options import Options
from ..problems import shown
from ..readers.batch import Progress, Reading
from ..readers.sources import Source, as_sources, read_sources
from ..schema import Relation, Schema
from ..tables.totals import without_totals

if TYPE_CHECKING:
    from .column_types import SourceColumn

_LIKE_ENOUGH = 0.65
_TYPES = """
# A query sees their columns as text, number, date or code (a number that keeps its spelling, such as 0010).
# To change a type, take the # from [types] and from the table's line.
# [types]"""
_HEAD = """\
# A draft: the tables and columns below were matched by their names, so check each line.
# Lines marked "fill in" need a name from the list below. For joins, filters and units, write
#   query = "SELECT ... AS column FROM ..."
# in place of `table` and `columns`.
format = 1
"""


def draft_map(
    schema: Schema,
    sources: Source | Sequence[Source],
    *,
    options: Options | None = None,
    progress: Progress | None = None,
) -> str:
    """The text of a map from the sources to the schema. What has no likely match is left as a comment."""
    from .staging import Staging  # slow to import

    reading = Reading(options or Options(), progress=progress, allows_holes=True)
    with Staging(reading) as staging:
        for batch in without_totals(read_sources(as_sources(sources), reading), reading):
            staging.add(batch)
        reading.conclude()
        staging.describe({})
        layouts = {each.name: [column.name for column in each.columns] for each in staging.tables.values()}
        types = [line for each in staging.tables.values() for line in _types(each.name, each.columns)]
    scores = {
        (relation.name, table): _fit(relation, table, columns)
        for relation in schema.relations
        for table, columns in layouts.items()
    }
    chosen = _pair_off(scores, 0.55)
    lines = [_HEAD]
    for relation in schema.relations:
        table = chosen.get(relation.name)
        lines += [*_section(relation, table, layouts.get(table or "", [])), ""]
    if required := [setting.name for setting in schema.settings if setting.required]:
        lines += [
            "[settings]",
            *(f"# {_key(name)} = 0  # fill in, unless a source has it" for name in required),
            "",
        ]
    lines.append("# The sources have:")
    lines += [_comment(f"  {name}({', '.join(columns)})") for name, columns in layouts.items()]
    return "\n".join([*lines, _TYPES, *types]) + "\n"


def _types(table: str, columns: list["SourceColumn"]) -> Iterator[str]:
    pairs = ", ".join(f'{_key(column.name)} = "{column.type}"' for column in columns)
    yield _comment(f"{_key(table)} = {{ {pairs} }}")
    for column in columns:
        if (cell := column.in_the_way) is not None:
            yield _comment(
                f"  # in {column.name}, {shown(cell)} at {column.place(cell)} is not a number or a date"
            )


def _section(relation: Relation, table: str | None, columns: list[str]) -> Iterator[str]:
    yield _comment(f"{relation!r}{', optional' * relation.optional}. {relation.doc}")
    if table is None:
        yield f"# [{_key(relation.name)}]"
        yield '# table = ""  # fill in'
    else:
        yield f"[{_key(relation.name)}]"
        yield f"table = {_text(table)}"
    matched = _match_columns(relation, table or "", columns)
    for column in relation.columns:
        if column.name in matched:
            yield f"columns.{_key(column.name)} = {_text(matched[column.name])}"
        else:
            yield f'# columns.{_key(column.name)} = ""  # {"fill in" if column.required else "optional"}'


def _fit(relation: Relation, table: str, columns: list[str]) -> float:
    """A like name counts, and so does finding the relation's columns."""
    named = _likeness(relation.name, table)
    matched = _match_columns(relation, table, columns)
    required = [column.name for column in relation.columns if column.required] or relation.column_names
    found = sum(name in matched for name in required) / len(required)
    if named < _LIKE_ENOUGH:
        return 0.5 * found + 0.1 * len(matched) / len(columns) if len(required) > 1 else 0
    roomy = len(columns) >= len(required)
    return roomy * (0.7 * named + 0.5 * found + (fold(table) == fold(relation.name)))


def _match_columns(relation: Relation, table: str, columns: list[str]) -> dict[str, str]:
    if columns and all(re.fullmatch(r"column\d+", name) for name in columns):
        in_order = zip(relation.column_names, columns, strict=False)
        return dict(in_order) if _likeness(relation.name, table) >= _LIKE_ENOUGH else {}
    scores = {
        (column.name, name): _column_likeness(relation, column, name)
        for column in relation.columns
        for name in columns
    }
    return _pair_off(scores, _LIKE_ENOUGH)


def _column_likeness(relation: Relation, column: Column, name: str) -> float:
    if fold(name) in map(fold, column.spellings):
        return 2
    # An ERP calls the key of `orders` order_no, id or code.
    owner = relation.name if relation.key == (column.name,) else (column.references or "").partition(".")[0]
    stem = re.sub(r"(id|no|nr|num|number|code|key)$", "", fold(name))
    keyed = stem != fold(name) and (_likeness(owner, stem) > 0.75 if stem else owner == relation.name)
    return max(_likeness(column.name, name), 0.75 * keyed)


def _likeness(ours: str, theirs: str) -> float:
    """1 for the same name; high for a slip of the pen, or where words are shared or shortened."""
    ratio = SequenceMatcher(None, fold(ours), fold(theirs)[:100]).ratio()
    mine, others = _words(ours), _words(theirs)
    found = [any(word.startswith(other) or other.startswith(word) for other in others) for word in mine]
    if ratio >= 0.85 or not any(found):
        return ratio if ratio >= 0.85 else 0
    # The last word says what a thing is: sales_order holds orders, and order_status does not.
    return 0.4 + 0.3 * sum(found) / len(found) + 0.1 * (others[-1][:3] == mine[-1][:3]) + ratio / 10


def _words(name: str) -> list[str]:
    return [word.lower().removesuffix("s") for word in re.findall(r"[A-Z]?[a-z]{3,}|[A-Z]{3,}", name)]


def _pair_off(scores: dict[tuple[str, str], float], least: float) -> dict[str, str]:
    """The best pairs first, with no name used twice."""
    pairs: dict[str, str] = {}
    for ours, theirs in sorted(scores, key=lambda pair: -scores[pair]):
        if scores[ours, theirs] >= least and ours not in pairs and theirs not in pairs.values():
            pairs[ours] = theirs
    return pairs


def _text(value: str) -> str:
    return json.dumps(value, ensure_ascii=not value.isprintable()).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _text(name)


def _comment(text: str) -> str:
    return "# " + "".join(each if each.isprintable() else " " for each in text).rstrip()
