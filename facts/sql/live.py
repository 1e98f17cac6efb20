"""A live database, read in one read-only snapshot through SQLAlchemy."""

import json
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from .. import limits
from ..problems import DataError, refusal, require_extra
from ..readers.batch import BATCH_ROWS, Batch, Reading
from ..readers.sqlite import read_sqlite, sqlite_path
from .addresses import Address, parse_address
from .dates import standard_date
from .kinds import Kind, as_kind, kind_of
from .literals import number
from .naming import Naming

CONNECT_SECONDS = 10
_DRIVERS = {
    **dict.fromkeys(("postgres", "postgresql"), "postgresql+psycopg"),
    **dict.fromkeys(("mysql", "mariadb"), "mysql+pymysql"),
    "sqlserver": "mssql",
    "oracle": "oracle+oracledb",
}
_DIALECTS = {"postgresql": "postgres", "mariadb": "mysql", "mssql": "sqlserver"}
_READ_ONLY = {
    "postgres": (
        "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
        "SET LOCAL lock_timeout = '{seconds}s'",
        *("SET LOCAL DateStyle = ISO", "SET LOCAL IntervalStyle = postgres"),  # as pg_dump does
    ),
    "mysql": (
        "SET SESSION lock_wait_timeout = {seconds}",
        "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ",
        "START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY",
    ),
    "oracle": ("SET TRANSACTION READ ONLY",),
}
_READ_AS_TEXT = re.compile(r"DATE|TIME|INTERVAL|ARRAY|JSON|HSTORE|\w+RANGE")
"""As in a dump of PostgreSQL: a driver fails on 'infinity', and rewrites arrays and intervals."""
_EXAMPLE = "postgresql://user:password@host:5432/database"
_MYSQL_BIT = 16
_PLAIN = {str, int, float, bytes, type(None)}


def read_database(url: str, reading: Reading) -> Iterator[Batch]:
    if path := sqlite_path(url):
        if not path.is_file():
            raise refusal(
                "There is no such file", "Write sqlite:///relative.db or sqlite:////absolute.db", path
            )
        yield from read_sqlite(path, reading)
        return
    address = parse_address(url)
    if address is None:
        raise DataError("The database URL is not valid", f"Write it as {_EXAMPLE}")
    sqlalchemy = require_extra("sqlalchemy", "databases")
    batches = _batches(sqlalchemy, address, reading)
    try:
        yield from batches
        return
    except DataError:
        raise
    except Exception as error:  # each driver has errors of its own, and any of them may quote the URL
        cause, remedy = _explained(error, sqlalchemy)
    # Raised out here, so that the driver's error is not chained to it.
    raise refusal(address.scrubbed(cause), remedy, address.label)


def _explained(error: Exception, sqlalchemy: Any) -> tuple[str, str]:
    if isinstance(error, ImportError):
        remedy = "Install it; pip install 'factmip[databases]' brings those of PostgreSQL and MySQL"
        return f"The database's driver '{error.name}' is not installed", remedy
    if isinstance(error, sqlalchemy.exc.NoSuchModuleError):
        remedy = "Begin the URL with postgresql, mysql, mariadb, mssql or oracle; save a web file first"
        return "This kind of database is not known", remedy
    if isinstance(error, ValueError | sqlalchemy.exc.ArgumentError):
        return "The database URL is not valid", f"Write it as {_EXAMPLE}"
    detail = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
    remedy = "Check that the server runs, and the host, port, database, user, password and rights"
    return f"The database cannot be read: {detail}", remedy


def _batches(sqlalchemy: Any, address: Address, reading: Reading) -> Iterator[Batch]:
    url = sqlalchemy.make_url(f"{_DRIVERS.get(address.scheme, address.scheme)}://{address.rest}")
    dialect = _DIALECTS.get(url.get_backend_name(), url.get_backend_name())
    if dialect in ("postgres", "mysql") and url.get_driver_name() != "pg8000":
        url = url.update_query_dict({"connect_timeout": str(CONNECT_SECONDS), **url.query})
    if dialect == "mysql" and not url.database:
        raise refusal("The URL names no database", "Add it after the host, as in /erp", address.label)
    with sqlalchemy.create_engine(url, poolclass=sqlalchemy.pool.NullPool).connect() as connection:
        for statement in _READ_ONLY.get(dialect, ()):
            connection.exec_driver_sql(statement.format(seconds=int(limits.LOCK_SECONDS)))
        inspector, naming = sqlalchemy.inspect(connection), Naming(reading, address.label)
        tables = [
            (schema, table, naming.name(schema, table)) for schema, table in _tables(inspector, dialect)
        ]
        if not tables:
            raise refusal(
                "The database shows no tables", "Check its name and the user's rights", address.label
            )
        naming.report_clashes()
        for schema, table, name in tables:
            empty = Batch(name, None, [], f"{address.label}[{name}]")
            if not reading.wants(name):
                yield empty
                continue
            types = _declared_types(inspector, schema, table, dialect)
            kinds = {column: kind_of(each, dialect) for column, each in types.items()}
            columns = [
                sqlalchemy.cast(sqlalchemy.column(column), sqlalchemy.Text).label(column)
                if _READ_AS_TEXT.match(each)
                else sqlalchemy.column(column)
                for column, each in types.items()
                if dialect == "postgres"
            ]
            query = sqlalchemy.select(*columns or [sqlalchemy.text("*")])
            query = query.select_from(sqlalchemy.table(table, schema=schema))
            with connection.execute(query.execution_options(yield_per=BATCH_ROWS)) as result:
                yield from _rows(result, replace(empty, columns=list(result.keys())), kinds, dialect)


def _declared_types(inspector: Any, schema: str, table: str, dialect: str) -> dict[str, str]:
    if dialect == "mysql":
        return {}  # it strips CHAR values itself, and to describe a view takes a further right
    with warnings.catch_warnings(action="ignore"):  # of types that SQLAlchemy does not know
        columns = inspector.get_columns(table, schema)
    return {each["name"]: type(each["type"]).__name__ for each in columns}


def _rows(result: Any, empty: Batch, declared: dict[str, Kind], dialect: str) -> Iterator[Batch]:
    kinds = [declared.get(name, "other") for name in empty.columns or ()]
    if dialect == "mysql":
        kinds = ["bits" if column[1] == _MYSQL_BIT else "other" for column in result.cursor.description]
    yield empty
    count = 0
    for rows in result.partitions(BATCH_ROWS):
        pairs = zip(zip(*rows, strict=True), kinds, strict=True)
        plain = list(zip(*(_column(values, kind, dialect) for values, kind in pairs), strict=True))
        yield replace(empty, rows=plain, lines=range(count + 1, count + len(rows) + 1))
        count += len(rows)


def _tables(inspector: Any, dialect: str) -> Iterator[tuple[str, str]]:
    """The default schema first. In MySQL and Oracle another schema is another database, and is left out."""
    schemas = [inspector.default_schema_name]
    if dialect in ("postgres", "sqlserver"):
        system = ("information_schema", "sys", *schemas)
        schemas += [name for name in inspector.get_schema_names() if name.lower() not in system]
    for schema in dict.fromkeys(filter(None, schemas)):
        names = inspector.get_table_names(schema) + inspector.get_view_names(schema)
        if dialect in ("postgres", "oracle"):
            names += inspector.get_materialized_view_names(schema)
        if dialect == "postgres":
            names += inspector.get_foreign_table_names(schema)
        yield from ((schema, name) for name in sorted(set(names)))


def _column(values: Sequence[Any], kind: Kind, dialect: str) -> Sequence[Any]:
    """The values as a dump of the same database would give them."""
    if not set(map(type, values)) <= _PLAIN:
        values = list(map(_plain, values))
    return as_kind(values, kind, dialect)


def _plain(value: Any) -> Any:
    if type(value) in _PLAIN:
        return value
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, Decimal):
        return number(f"{value:f}")
    if isinstance(value, date):
        return standard_date(value.isoformat(), with_time=False)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        text = f"{'-' * (value.days < 0)}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        return text.removesuffix(".000000")
    if isinstance(value, memoryview | bytearray):
        return bytes(value)
    return (
        json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, dict | list) else str(value)
    )
