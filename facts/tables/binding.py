"""Which cell of a source's row belongs to which column of a relation."""

from ..names import fold, numbered_columns
from ..problems import Place, listed, nearest, suggest
from ..readers.batch import Batch, Reading
from ..schema import Relation

Positions = list[int | None]


def bind(relation: Relation, batch: Batch, reading: Reading) -> Positions | None:
    """The position of each of the relation's columns, or None once a fault has been reported."""
    if batch.columns is None or list(batch.columns) == numbered_columns(len(batch.columns)):
        return _bind_in_order(relation, batch, reading) if batch.rows else []
    place = Place(batch.file, batch.header_line)
    folded = [fold(name) for name in batch.columns]
    known = {fold(name) for column in relation.columns for name in column.spellings}
    spare = [name for name in batch.columns if name and fold(name) not in known]
    positions: Positions = []
    usable = True
    for column in relation.columns:
        found = next(
            (
                [at for at, each in enumerate(folded) if each == name]
                for name in map(fold, column.spellings)
                if name in folded
            ),
            [],
        )
        positions.append(found[0] if found else None)
        if len(found) > 1:
            usable = False
            reading.report(f"The column '{column.name}' appears {len(found)} times", "Keep one", place)
        elif not found and column.required:
            usable = False
            reading.report(
                f"'{batch.table}' has no column '{column.name}', only {listed(filter(None, batch.columns))}."
                + suggest(column.name, spare),
                f"Name the columns as in {relation!r}, or rename them with --map; `factmip map` drafts one"
                + ". If the header is elsewhere or missing, give --header-row"
                * bool(batch.header_line and batch.untyped),
                place,
            )
        elif not found and (near := nearest(column.name, spare, cutoff=0.8)):
            reading.report(
                f"The column '{near}' is ignored, and '{column.name}' takes its default",
                f"If it is meant as '{column.name}', rename it",
                place,
                warning=True,
            )
    return positions if usable else None


def _bind_in_order(relation: Relation, batch: Batch, reading: Reading) -> Positions | None:
    """Values without names. The rows of one batch are equally long."""
    width = len(batch.rows[0])
    if width <= len(relation.columns) and not any(column.required for column in relation.columns[width:]):
        return [at if at < width else None for at in range(len(relation.columns))]
    for position in range(len(batch.rows)):
        reading.report(
            f"This row of '{relation.name}' has {width} value{'s' * (width != 1)} "
            f"for {len(relation.columns)} columns",
            f"Write it as {relation!r}, and quote a name that holds a comma",
            batch.place(position),
        )
    return None
