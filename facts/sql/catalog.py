"""The tables that a dump has named so far."""

from dataclasses import dataclass, field, replace

from ..readers.batch import Reading
from .kinds import Kind
from .literals import Value
from .naming import Naming

Path = tuple[str, str]
"""A schema, which may be empty, and a table."""

_INTERNAL = ("sqlite_sequence", "sqlite_stat1", "sqlite_stat4", "sqlite_master", "sqlite_schema")


@dataclass
class DumpColumn:
    name: str
    kind: Kind = "other"
    default: Value = None
    computed: bool = False
    """The database works the value out, so an INSERT without a list of columns leaves it out."""
    serial: int | None = None
    """The next number, in a column that numbers its rows."""
    step: int = 1


@dataclass(eq=False)
class DumpTable:
    name: str
    wanted: bool
    columns: list[DumpColumn] | None = None
    parents: list["DumpTable"] = field(default_factory=list)
    """The tables that show this one's rows as well, by partitioning or inheritance."""
    has_rows: bool = False
    line: int | None = None
    keys: list[tuple[str, ...]] = field(default_factory=list)
    conflict_line: int | None = None
    """Where a statement first said what to do with a row whose key is taken."""
    updates: bool = False
    """One said to update the earlier row."""

    def receivers(self) -> list["DumpTable"]:
        """The wanted tables that a row of this one belongs to."""
        family = [self]
        for table in family:
            family += [parent for parent in table.parents if parent not in family]
        return [table for table in family if table.wanted]


class Catalog:
    def __init__(self, reading: Reading, file: str) -> None:
        self._reading = reading
        self.naming = Naming(reading, file)
        self.database = ""
        self.line = 1  # of the statement at hand
        self.tables: list[DumpTable] = []
        self.unattached: list[DumpTable] = []
        """Tables whose rows came in an earlier file, before it could be known what they are a part of."""
        self._by_name: dict[str, dict[str, DumpTable]] = {}
        self._catalogs: dict[str, dict[str, dict[str, DumpTable]]] = {}
        self._connected = ""

    def connect(self, database: str) -> None:
        """In PostgreSQL and SQL Server, each database has schemas of its own."""
        fresh = {} if self._catalogs else self._by_name
        self._connected, self._by_name = database, self._catalogs.setdefault(database.casefold(), fresh)

    def find(self, path: Path) -> DumpTable | None:
        """A name without a schema means the table of that name, wherever it is."""
        by_schema = self._by_name.get(path[1].casefold(), {})
        schema = self._schema(path).casefold()
        if schema and schema not in by_schema and "" in by_schema and len(by_schema) == 1:
            by_schema[schema] = by_schema.pop("")
        return by_schema.get(schema) or (None if schema else next(iter(by_schema.values()), None))

    def table(self, path: Path) -> DumpTable:
        if found := self.find(path):
            return found
        internal = path[1].lower() in _INTERNAL or path[1].startswith(("#", "@"))
        elsewhere = any(
            path[1].casefold() in each for each in self._catalogs.values() if each is not self._by_name
        )
        name = self.naming.name(self._connected if elsewhere else self._schema(path), path[1])
        table = DumpTable(name, not internal and self._reading.wants(name), line=self.line)
        self._by_name.setdefault(path[1].casefold(), {})[self._schema(path).casefold()] = table
        if not internal:
            self.tables.append(table)
            self._continue(table, (path[0].casefold(), path[1].casefold()))
        return table

    def _continue(self, table: DumpTable, path: Path) -> None:
        """The schema may have come in an earlier file than the rows."""
        known: dict[Path, DumpTable] = self._reading.dumped_tables
        if earlier := known.get(path):
            table.columns = earlier.columns and [replace(column) for column in earlier.columns]
            table.keys, table.parents = earlier.keys, list(earlier.parents)
            if earlier.has_rows and not earlier.parents:
                self.unattached.append(table)
        known[path] = table

    def _schema(self, path: Path) -> str:
        return path[0] or self.database
