import csv
from collections import Counter

import pytest

from factmip.facts.names import fold
from factmip.facts.readers.batch import Reading
from support import public_data
from support.dumps import tables_of


@pytest.fixture(scope="module")
def scripts():
    reading = Reading()
    found = {path.name: tables_of(path, reading) for path in sorted(public_data("chinook").glob("*.sql"))}
    assert len(found) == 5 and not reading.problems
    return found


def test_every_script_has_the_listed_rows(scripts):
    with (public_data("chinook") / "tables.csv").open(newline="") as stream:
        listed = {(row["file"], row["table"]): int(row["rows"]) for row in csv.DictReader(stream)}
    assert {(file, name): len(rows) for file in scripts for name, rows in scripts[file].items()} == listed


def test_the_dialects_agree_on_every_value(scripts):
    first, *others = ({fold(name): Counter(rows) for name, rows in each.items()} for each in scripts.values())
    assert all(other == first for other in others)
    assert (14, "R&B/Soul") in first["genre"]
