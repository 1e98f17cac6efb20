"""From sources to checked facts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from .facts import Facts
from .maps.mapping import Map
from .names import fold
from .options import Options
from .problems import Place, Problem, listed, nearest, require_sqlite, shown, suggest
from .readers.batch import Batch, Progress, Reading
from .readers.sources import Source, as_sources, read_sources, source_paths
from .schema import SETTING, Schema
from .settings import missing_settings, type_settings
from .tables.checks import check_tables, missing_relations
from .tables.typed import TypedTables, in_memory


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
    connection = in_memory()
    connection.execute("BEGIN")
    tables = TypedTables(schema, connection, reading)
    sources = as_sources(sources)
    add_batches(tables, mapping.apply(read_sources(sources, reading), reading), mapping)
    facts = check(tables, dict(settings or {}))
    facts.sources = source_paths([*sources, map])
    connection.commit()
    return facts


def prepare(
    schema: Schema | None, map: str | Path | None, options: Options | None, progress: Progress | None
) -> tuple[Map, Reading]:
    require_sqlite()
    mapping = Map(schema)
    if map is not None:
        from .maps.map_file import read_map

        mapping = read_map(Path(map), schema)
    options = options.over(mapping.options) if options else mapping.options
    reading = Reading(options, schema, mapping.wants, mapping.headings, progress)
    reading.allows_holes = bool(schema or mapping.entries)
    return mapping, reading


def add_batches(tables: TypedTables, batches: Iterable[Batch], mapping: Map) -> None:
    """Store the batches that belong to a relation, and account for the others."""
    strangers: dict[tuple[str, str], Batch] = {}
    met = set()
    for batch in batches:
        if relation := tables.schema.find(batch.table):
            met.add(relation.name)
            tables.add(relation, batch)
        else:
            first = Batch(batch.table, None, [], batch.file, None, batch.header_line, batch.deliberate)
            strangers.setdefault((batch.file, batch.table), first)
    tables.reading.problems += _stranger_problems(tables.schema, list(strangers.values()), met, mapping)


def check(tables: TypedTables, overrides: Mapping[str, object]) -> Facts:
    schema, reading = tables.schema, tables.reading
    overridden = set(map(fold, overrides))
    for (name,) in tables.connection.execute("SELECT DISTINCT name FROM setting").fetchall():
        if name is not None and fold(name) in overridden:  # so the sources need not agree on it
            tables.connection.execute("DELETE FROM setting WHERE name = ?", [name])
    check_tables(tables)
    stated: list[tuple[str, object, Place | None]] = [
        (name, value, tables.origins.place(SETTING.name, rowid))
        for rowid, name, value in tables.connection.execute("SELECT _rowid_, * FROM setting")
        if name is not None and name not in tables.bad_settings
    ]
    stated += [(name, value, None) for name, value in overrides.items()]
    given = type_settings(schema.settings, stated, reading.problems)
    gaps = [
        Problem(
            f"The relation '{relation.name}' is missing or has no rows",
            f"Add {relation!r}, or say with --map where it is",
        )
        for relation in missing_relations(tables)
    ]
    gaps += missing_settings(schema.settings, [*(name for name, _, _ in stated), *tables.bad_settings])
    if not reading.incomplete:
        reading.problems += [Problem(gap.cause, gap.remedy, warning=tables.partial) for gap in gaps]
    facts = Facts(tables, given, overrides)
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
