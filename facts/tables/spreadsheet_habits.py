"""What a spreadsheet leaves in a table that is valid data and yet not what was meant."""

from ..columns import Moment
from ..names import quote
from ..schema import Relation
from .typed import TypedTables

_SERIAL_DAYS = (40_000, 60_000)  # 2009 to 2064, as spreadsheets count


def drop_totals(tables: TypedTables) -> None:
    """Of the rows that seem to be totals, one that another row refers to is data after all."""
    schema, run = tables.schema, tables.connection.execute
    links = [(each, column, schema.target(column)) for each in schema.relations for column in each.columns]
    for relation, rowid, problem in tables.totals:
        row = f"FROM {quote(relation.name)} WHERE _rowid_ = {rowid}"
        tests = [
            f"SELECT 1 FROM {quote(other.name)} WHERE {quote(column.name)} = (SELECT {quote(to[1])} {row})"
            for other, column, to in links
            if to and to[0] is relation
        ]
        if not any(run(test).fetchone() for test in tests):
            run(f"DELETE {row}")
            tables.reading.report(problem.cause, problem.remedy, problem.place, warning=True)


def warn_of_serial_dates(tables: TypedTables, relation: Relation) -> None:
    for column in relation.columns:
        if isinstance(column, Moment) and not tables.time_unit:
            name = quote(column.name)
            sql = f"SELECT min({name}) > ? AND max({name}) < ? FROM {quote(relation.name)}"
            if tables.connection.execute(sql, _SERIAL_DAYS).fetchone()[0]:
                tables.reading.report(
                    f"The numbers in '{column.name}' look like a spreadsheet's dates, but count as hours",
                    "If they are dates, format them as dates; if not, name their unit with --time-unit",
                    tables.origins.place(relation.name, 1),
                    warning=True,
                )
