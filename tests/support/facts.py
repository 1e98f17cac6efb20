"""A schema with the allocation paper's relations, and a small one with every kind of column."""

import pytest

from factmip.facts import (
    Choice,
    DataError,
    Flag,
    Integer,
    Moment,
    Name,
    Number,
    Relation,
    Schema,
    Setting,
    read,
)

SHOP = Schema(
    [
        Relation("orders", [Name("project", symbol="p"), Number("value", symbol="vt", min=0)]),
        Relation(
            "operations",
            [
                Name("operation", symbol="o"),
                Name("project", references="orders"),
                Number("duration", symbol="ct", above=0),
                Integer("crew", min=1, default=1),
                Flag("urgent", default=0),
                Choice("shift", ("day", "night"), default="day"),
                Number("penalty", optional=True),
            ],
            key=["operation"],
            optional=True,
        ),
        Relation("schedule", [Name("operation"), Moment("start")], optional=True),
    ],
    settings=[
        Setting("overlap", str, default="exact", choices=("exact", "published")),
        Setting("capacity", float, default=1.0, above=0),
        Setting("machines", int, default=None, min=1),
        Setting("down", list, default=()),
    ],
    ampl={"pt": "operations(project, operation)", "lb": None},
)


def save(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def refused(sources, schema=SHOP, **keywords):
    """The text of the error that reading the sources must end in."""
    with pytest.raises(DataError) as caught:
        read(schema, sources, **keywords)
    return str(caught.value)
