"""Damaged dumps end in rows or in a DataError, never in a crash. Set FACTMIP_FUZZ for a longer run."""

import os
import random
import re

import pytest

from factmip.facts import DataError
from factmip.facts.sql import DIALECTS
from support import ROOT

SAMPLES = sorted((ROOT / "tests/sql/samples").glob("*.sql"))
PIECES = [
    *"'\"`[]();,.\\\t\n\r\0-=*/#$@:|+é",
    *(
        "--",
        "/*",
        "*/",
        "/*!40101 ",
        "$$",
        "E'",
        "q'",
        "0x",
        "X'",
        "1e999",
        "9" * 30,
        "::",
        "\\.",
        "\nGO\n",
        "\n/\n",
    ),
    *(
        f" {word} "
        for word in ("INSERT", "INTO", "VALUES", "SELECT", "CREATE", "TABLE", "ALTER", "ADD", "SET")
    ),
    *(
        f" {word} "
        for word in ("DEFAULT", "NULL", "BEGIN", "END", "COPY", "AS", "FOR", "DELIMITER", "CAST(", "chr(")
    ),
]


def damaged(text, chance):
    parts = re.findall(r"\w+|\W", text)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(parts) + 1)
        new = chance.choice([[], [chance.choice(PIECES)], chance.sample(parts, min(2, len(parts)))])
        parts[at : at + chance.choice([0, 0, 1, 1, 2, 8, 10_000])] = new
    return "".join(parts)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_damage_never_crashes_the_reader(dump, sample):
    text, outcomes = sample.read_text(encoding="utf-8"), set()
    for seed in range(int(os.environ.get("FACTMIP_FUZZ", 100))):
        chance = random.Random(seed)
        try:
            dump(damaged(text, chance), dialect=chance.choice([None] * 10 + [*DIALECTS]))
            outcomes.add("read")
        except DataError as error:
            assert all(problem.place and problem.remedy for problem in error.problems), seed
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
