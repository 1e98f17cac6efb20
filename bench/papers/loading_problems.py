"""Reads the ten machine-loading problems of Mukhopadhyay, Midha and Krishna (1992) from a data folder."""

from pathlib import Path

from ...facts import Facts, Integer, Name, Number, Relation, Schema, read
from ...models.loading.schema import SCHEMA

# The file leaves these out: every problem has the same four machines.
MACHINES = [(str(number), 480, 5) for number in range(1, 5)]
LAYOUT = Relation(
    "problems",
    [
        Integer("problem", min=1),
        Name("job"),
        Integer("batch", min=0),
        Name("operation"),
        Number("unit_time", min=0),
        Integer("slots", min=0),
        Name("machines"),
    ],
    key=["problem", "job", "operation", "machines"],
)
SOURCE = (
    "the GitHub repository Ali-Shbani/Solving-the-problem-of-loading-machines-by-a-genetic-algorithm-"
    f" (its ten workbooks as one problems.csv with the columns {', '.join(LAYOUT.column_names)})"
)


def problems(data: str | Path) -> dict[int, Facts]:
    """The facts of each problem in `data`/fms_loading/problems.csv, by its number."""
    rows = read(Schema([LAYOUT]), Path(data) / "fms_loading" / "problems.csv").rows("problems")
    found = {}
    for number in sorted({row[0] for row in rows}):
        own = [row[1:] for row in rows if row[0] == number]
        jobs = list(dict.fromkeys((job, batch, 1) for job, batch, *_ in own))
        routes = [
            (job, operation, machine.strip(), unit_time, slots)
            for job, _, operation, unit_time, slots, machines in own
            for machine in machines.split(";")
        ]
        found[number] = Facts.from_rows(SCHEMA, {"machines": MACHINES, "jobs": jobs, "routes": routes})
    return found
