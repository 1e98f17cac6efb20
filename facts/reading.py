"""From sources to checked facts."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from .checks import check_tables, missing_relations
from .facts import Facts
from .intake import Intake
from .mapping import Map
from .names import fold
from .options import Options
from .problems import Place, Problem, listed, nearest, shown, suggest
from .readers.batch import Batch, Progress, Reading
from .schema import SETTING, Schema
from .settings import missing_settings, type_settings
from .sources import Source, as_sources, read_sources


def read(
    schema: Schema,
    sources: Source | Sequence[Source],
    *,
    settings: Mapping[str, object] | None = None,
    map: str | Path | None = None,
    options: Options | None = None,
    progress: Progress | None = None,
) -> Facts:
    """Read and check the sources, which add up. `DataError` lists every problem at once.

    A source is a path, a database URL, "relation=path", or a mapping of relations to rows or data frames.
    `progress` is called with the bytes read and the bytes in all.
    """
    mapping, reading = prepare(schema, map, options, progress)
    connection = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    connection.execute("BEGIN")
    intake = Intake(schema, connection, reading)
    take_in(intake, mapping.apply(read_sources(as_sources(sources), reading), reading), mapping)
    facts = check(intake, dict(settings or {}))
    connection.commit()
    return facts


def prepare(
    schema: Schema | None, map: str | Path | None, options: Options | None, progress: Progress | None
) -> tuple[Map, Reading]:
    mapping = Map(schema)
    if map is not None:
        from .map_file import read_map

        mapping = read_map(Path(map), schema)
    options = options.over(mapping.options) if options else mapping.options
    return mapping, Reading(options, schema, mapping.wants, mapping.headings, progress)


def take_in(intake: Intake, batches: Iterable[Batch], mapping: Map) -> None:
    """Store the batches that belong to a relation, and account for the others."""
    strangers: dict[tuple[str, str], Batch] = {}
    met = set()
    for batch in batches:
        if relation := intake.schema.find(batch.table):
            met.add(relation.name)
            intake.add(relation, batch)
        else:
            first = Batch(batch.table, None, [], batch.file, None, batch.header_line, batch.deliberate)
            strangers.setdefault((batch.file, batch.table), first)
    intake.reading.problems += _stranger_problems(intake.schema, list(strangers.values()), met, mapping)


def check(intake: Intake, overrides: Mapping[str, object]) -> Facts:
    schema, reading = intake.schema, intake.reading
    overridden = set(map(fold, overrides))
    for (name,) in intake.connection.execute("SELECT DISTINCT name FROM setting").fetchall():
        if name is not None and fold(name) in overridden:  # so the sources need not agree on it
            intake.connection.execute("DELETE FROM setting WHERE name = ?", [name])
    check_tables(intake)
    stated: list[tuple[str, object, Place | None]] = [
        (name, value, intake.origins.place(SETTING.name, rowid))
        for rowid, name, value in intake.connection.execute("SELECT _rowid_, * FROM setting")
        if name is not None and name not in intake.bad_settings
    ]
    stated += [(name, value, None) for name, value in overrides.items()]
    given = type_settings(schema.settings, stated, reading.problems)
    gaps = [
        Problem(
            f"The relation '{relation.name}' is missing or has no rows",
            f"Add {relation!r}, or say with --map where it is",
        )
        for relation in missing_relations(intake)
    ]
    gaps += missing_settings(schema.settings, [*(name for name, _, _ in stated), *intake.bad_settings])
    if not reading.incomplete:
        reading.problems += [Problem(gap.cause, gap.remedy, warning=intake.partial) for gap in gaps]
    facts = Facts(intake, given, overrides)
    facts.warnings = reading.conclude()
    if not gaps:
        facts._run_checks(facts.warnings)
    return facts


def _stranger_problems(
    schema: Schema, strangers: list[Batch], met: set[str], mapping: Map
) -> Iterator[Problem]:
    """A table that is no relation is ignored, unless it looks like a misspelt one."""
    names = [relation.name for relation in schema.stored]
    absent = [name for name in names if name not in met]
    ignored = []
    for batch in strangers:
        place = Place(batch.file, batch.header_line)
        cause = f"There is no relation {shown(batch.table)}."
        if mapping.entries:
            continue
        if batch.deliberate:
            remedy = f"Correct the name or use --map; the relations are {listed(names)}"
            yield Problem(cause + suggest(batch.table, names), remedy, place)
        elif near := nearest(batch.table, absent, cutoff=0.85):
            yield Problem(f"{cause} Did you mean '{near}'?", "Rename it, or use --map", place)
        elif fold(batch.table) != "summary":
            ignored.append(batch)
    if not ignored:
        return
    tables = dict.fromkeys(batch.table for batch in ignored)
    hints = [f"'{table}' as '{near}'" for table in list(tables)[:200] if (near := nearest(table, absent))]
    yield Problem(
        f"These tables are not relations of the model and were ignored: {listed(tables)}."
        + (f" Did you mean {listed(hints)}?" if hints else ""),
        "To use one, rename it or use --map; `factmip map` drafts a map",
        Place(ignored[0].file),
        warning=bool(met),
    )
