"""What a spreadsheet leaves in a table that is valid data and yet not what was meant."""

import math
import re

from ..columns import Moment, Name, Number
from ..names import quote
from ..problems import shown
from ..schema import Relation
from .typed import TypedTables

_TOTAL = re.compile(r"(grand )?totals?|sum|summe|gesamt|suma|razem|totale|totaal|celkem", re.IGNORECASE)
_SERIAL_DAYS = (40_000, 60_000)  # 2009 to 2064, as spreadsheets count


def drop_total_row(tables: TypedTables, relation: Relation) -> None:
    """A last row that is called Total and holds the sum of the others."""
    connection, table = tables.connection, quote(relation.name)
    rowid, *cells = connection.execute(f"SELECT _rowid_, * FROM {table} ORDER BY 1 DESC LIMIT 1").fetchone()
    if not isinstance(relation.columns[0], Name) or not _TOTAL.fullmatch(str(cells[0]).strip(" :")):
        return
    for column, figure in zip(relation.columns, cells, strict=True):
        if isinstance(column, Number) and figure:
            (total,) = connection.execute(f"SELECT total({quote(column.name)}) FROM {table}").fetchone()
            if rowid > 2 and math.isclose(total, 2 * figure):
                connection.execute(f"DELETE FROM {table} WHERE _rowid_ = ?", [rowid])
                cause = f"The row {shown(cells[0])} holds the sum of '{column.name}' and was left out"
                place = tables.origins.place(relation.name, rowid)
                tables.reading.report(cause, "If it is data, move it up", place, warning=True)
                return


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
