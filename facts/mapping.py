"""A map: where each relation is in a source that has its own names."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from .names import fold
from .options import Options
from .problems import DataError, Place, Problem, listed, refusal, shown, suggest
from .readers.batch import Batch, Reading
from .readers.text import read_text
from .schema import Schema

_KEYS = ("table", "columns", "query")


@dataclass
class Entry:
    """One relation: a table with renamed columns, or a query."""

    relation: str
    place: Place
    table: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    query: str = ""


@dataclass
class Map:
    """With no entries, every table is taken under its own name."""

    schema: Schema | None
    entries: list[Entry] = field(default_factory=list)
    options: Options = field(default_factory=Options)
    settings: Batch | None = None

    def queries(self, table: str) -> bool:
        """Whether some query mentions the table."""
        word = rf"(?<!\w){re.escape(table.casefold())}(?!\w)"
        return any(entry.query and re.search(word, entry.query.casefold()) for entry in self.entries)

    def renames(self, table: str) -> list[Entry]:
        return [entry for entry in self.entries if not entry.query and fold(entry.table) == fold(table)]

    def passes(self, table: str) -> bool:
        """Whether the table is taken as it is. One that the map reads, or replaces, is not."""
        if self.schema is None:
            return not self.entries
        return table in self.schema and all(fold(entry.relation) != fold(table) for entry in self.entries)

    def wants(self, table: str) -> bool:
        return self.passes(table) or bool(self.renames(table)) or self.queries(table)

    def headings(self, table: str) -> set[str]:
        names = [name for entry in self.renames(table) for name in entry.columns.values()]
        for name in [entry.relation for entry in self.renames(table)] + [table] * self.passes(table):
            if self.schema:
                names += [spelling for column in self.schema[name].columns for spelling in column.spellings]
        return set(map(fold, names))

    def apply(self, batches: Iterable[Batch], reading: Reading) -> Iterator[Batch]:
        if self.settings:
            yield self.settings
        if not self.entries:
            yield from batches
            return
        from .staging import Staging

        tables: dict[str, None] = {}
        with Staging(reading) as staging:
            for batch in batches:
                tables[batch.table] = None
                if self.queries(batch.table):
                    staging.add(batch)
                for entry in self.renames(batch.table):
                    yield from _renamed(entry, batch, reading)
                if self.passes(batch.table):
                    yield batch
            if reading.incomplete:
                return
            for entry in self.entries:
                if entry.query:
                    yield from staging.run(entry.relation, entry.query, entry.place, tables)
                elif fold(entry.table) not in map(fold, tables):
                    cause = f"The sources have no table '{entry.table}'.{suggest(entry.table, tables)}"
                    reading.report(cause, f"They have {listed(tables)}", entry.place)
                    reading.incomplete = True


def _renamed(entry: Entry, batch: Batch, reading: Reading) -> Iterator[Batch]:
    if not entry.columns or (batch.columns is None and not batch.rows):
        yield replace(batch, table=entry.relation)
        return
    names = list(batch.columns or numbered_columns(len(batch.rows[0])))
    folded = list(map(fold, names))
    absent = [name for name in entry.columns.values() if folded.count(fold(name)) != 1]
    for name in absent:
        amount = "more than one" if fold(name) in folded else "no"
        cause = f"'{batch.table}' has {amount} column '{name}'.{suggest(name, set(names) - {name})}"
        reading.report(cause, f"Its columns are {listed(names, 40)}", entry.place)
        reading.incomplete = True
    if absent:
        return
    chosen = {target: folded.index(fold(name)) for target, name in entry.columns.items()}
    if reading.schema:
        # Columns that already have the right name need no line in the map.
        taken = {*map(fold, chosen), *map(fold, entry.columns.values())}
        chosen |= {name: at for at, name in enumerate(names) if fold(name) not in taken}
    cells = list(zip(*batch.rows, strict=True))
    rows = list(zip(*(cells[at] for at in chosen.values()), strict=True)) if cells else []
    yield replace(batch, table=entry.relation, columns=list(chosen), rows=rows)


def numbered_columns(width: int) -> list[str]:
    """Names for values that came without any."""
    return [f"column{number}" for number in range(1, width + 1)]


def read_map(path: Path, schema: Schema | None) -> Map:
    import tomllib

    try:
        text = read_text(path, Reading()).replace("\r\n", "\n")
        document = tomllib.loads(text)
    except OSError as error:
        raise refusal(f"The map cannot be read: {error.strerror}", "Check the path", path) from None
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        remedy = "Correct it; `factmip map` drafts a valid one"
        raise refusal(
            f"The map is not valid TOML: {error}", remedy, path, int(line[1]) if line else None
        ) from None
    mapping, problems = Map(schema), []
    for name, body in document.items():
        start = re.search(rf"^[ \t]*\[*[ \t]*[\"']?{re.escape(name)}\b", text, re.MULTILINE)
        place = Place(str(path), text.count("\n", 0, start.start()) + 1 if start else None)
        try:
            _add_section(mapping, name, body, place)
        except DataError as error:
            problems += [Problem(each.cause, each.remedy, place) for each in error.problems]
    if problems:
        raise DataError(problems)
    return mapping


def _add_section(mapping: Map, name: str, body: Any, place: Place) -> None:
    if name == "format":
        if body != 1:
            raise DataError(f"The map has format {shown(body)}, and this version reads 1", "Upgrade factmip")
    elif name == "options":
        mapping.options = Options(**_texts(name, body, [each.name for each in fields(Options)]))
    elif name == "settings":
        if not isinstance(body, dict):
            raise DataError("'settings' is not a section", 'Write [settings] and lines like name = "value"')
        rows = [
            (key, ",".join(map(str, value)) if isinstance(value, list) else value)
            for key, value in body.items()
        ]
        mapping.settings = Batch(
            "setting", ("name", "value"), rows, place.file, [place.line or 1] * len(rows)
        )
    else:
        parts = body if isinstance(body, list) else [body]
        mapping.entries += [_entry(mapping.schema, name, part, place) for part in parts]


def _entry(schema: Schema | None, name: str, body: Any, place: Place) -> Entry:
    relation = schema[name] if schema else None
    if isinstance(body, str):
        body = {"query" if re.match(r"\s*(select|with)\s", body, re.IGNORECASE) else "table": body}
    if not isinstance(body, dict):
        raise DataError(f"'{name}' is not a section", f'Write [{name}] and then table = "NAME"')
    texts = _texts(name, {key: value for key, value in body.items() if key != "columns"}, _KEYS)
    columns = _texts(f"{name}.columns", body.get("columns", {}), None)
    if "query" in texts and (columns or "table" in texts or not texts["query"].strip()):
        raise DataError(f"'{name}' needs either a table or a query", "In a query, name the columns with AS")
    if relation:
        names = {fold(each): column.name for column in relation.columns for each in column.spellings}
        columns = {names.get(fold(key)) or relation[key].name: value for key, value in columns.items()}
    return Entry(
        relation.name if relation else name, place, texts.get("table", name), columns, texts.get("query", "")
    )


def _texts(section: str, body: Any, keys: Iterable[str] | None) -> dict[str, str]:
    if not isinstance(body, dict):
        raise DataError(f"'{section}' is not a section", f'Write [{section}] and lines like name = "text"')
    for key, value in body.items():
        if keys is not None and key not in keys:
            raise DataError(
                f"'{section}' cannot have '{key}'.{suggest(key, keys)}", f"It takes {listed(keys)}"
            )
        if not isinstance(value, str):
            raise DataError(f"'{section}.{key}' is {shown(value)}, not text", "Put it in quotes")
    return body
