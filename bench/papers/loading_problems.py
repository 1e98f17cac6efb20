"""Reads the ten machine-loading problems of Mukhopadhyay, Midha and Krishna (1992) from a data folder."""

import csv
from collections import defaultdict
from pathlib import Path

from ...facts import DataError, Facts, Place, Problem
from ...models.loading.schema import SCHEMA

# The file leaves these out: every problem has the same four machines.
MACHINES = [(str(number), 480, 5) for number in range(1, 5)]
COLUMNS = "problem, job, batch, operation, unit_time, slots, machines"
SOURCE = (
    "the GitHub repository Ali-Shbani/Solving-the-problem-of-loading-machines-by-a-genetic-algorithm-"
    f" (its ten workbooks as one problems.csv with the columns {COLUMNS})"
)


def problems(data: str | Path) -> dict[int, Facts]:
    """The facts of each problem in `data`/fms_loading/problems.csv, by its number."""
    path = Path(data) / "fms_loading" / "problems.csv"
    if not path.is_file():
        raise DataError(
            f"There is no file {path}", "Give --data the folder that holds fms_loading/problems.csv."
        )
    jobs: dict[int, dict[tuple[str, int], None]] = defaultdict(dict)
    routes: dict[int, list[tuple[str, str, str, float, int]]] = defaultdict(list)
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        reader = csv.DictReader(file, restval="")
        for row in reader:
            try:
                number = int(row["problem"])
                jobs[number][row["job"], int(row["batch"])] = None
                routes[number] += [
                    (
                        row["job"],
                        row["operation"],
                        machine.strip(),
                        float(row["unit_time"]),
                        int(row["slots"]),
                    )
                    for machine in row["machines"].split(";")
                ]
            except (KeyError, ValueError) as error:
                remedy = f"The columns are {COLUMNS}, with machines written as 1;4."
                place = Place(str(path), reader.line_num)
                raise DataError([Problem(f"This row cannot be read ({error})", remedy, place)]) from error
    return {
        number: Facts.from_rows(
            SCHEMA,
            {"machines": MACHINES, "jobs": [(*job, 1) for job in jobs[number]], "routes": routes[number]},
        )
        for number in sorted(jobs)
    }
