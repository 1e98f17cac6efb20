"""Files that are wrong, cut off or too large end in a DataError, never in another exception."""

import gzip
import os
import random
from contextlib import suppress

import pytest

from factmip.facts import DataError, draft_map, limits, load, read, write
from support.facts import SHOP, refused, save

NAMES = ["orders.csv", "a.lp", "a.json", "orders.jsonl", "a.dat", "a.xlsx", "a.xls", "a.ods", "a.db"]
SAMPLES = {
    "orders.csv": 'Title\nproject;value\n"a ""b""";1.234,5\nŁódź;2\n',
    "schedule.csv": "operation,start\na,31.01.2026 08:00\nb,5-JAN-26 08.30.00 AM\nc,20260131\n",
    "a.lp": "%! orders(p, vt)\norders(a,1.5). /* x */ orders('b c',2;1..3,4).\nsetting(down,\"a,b\").\n",
    "a.json": '{"orders": [{"p": "a", "vt": 1}, ["b", 2]], "setting": {"down": ["a"]}, "schedule": {}}',
    "orders.jsonl": '{"p": "a", "vt": 1}\n["b", 2]\n',
    "a.dat": "set orders := a; param : vt := a 1; param ct default 2 := [*] o 1; param pt (tr) : a := o 1;",
    "map.toml": "[orders]\ntable = 'T'\ncolumns.vt = 'v'\n"
    "[[schedule]]\nquery = 'SELECT p AS operation, v * 2 AS start FROM t'",
}
PIECES = [
    *"\"'\\,;:.()[]{}*%#\n\r\t\0 -=0",
    ":=",
    "..",
    "é",
    "\ufeff",
    "1e999",
    "9" * 30,
    "null",
    "[]",
    "{}",
    "param",
]
ROUNDS = int(os.environ.get("FACTMIP_FUZZ_ROUNDS", 150))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "content",
    [b"", random.Random(0).randbytes(3000), gzip.compress(b"x" * 99, mtime=0), b"<html><p>Log in</p></html>"],
)
def test_empty_binary_and_foreign_files(tmp_path, name, content):
    assert name in refused(save(tmp_path, name, content))


@pytest.mark.parametrize("name", ["a.xlsx", "a.db", "a.json"])
def test_a_file_that_is_cut_off(tmp_path, name):
    write(read(SHOP, {"orders": [(n, n) for n in range(2000)]}).tables(), tmp_path / name)
    whole = (tmp_path / name).read_bytes()
    found = refused(save(tmp_path, name, whole[: len(whole) // 2]))
    assert "copied whole" in found or "cut off" in found


def test_paths_that_hold_no_data(tmp_path):
    assert "holds no CSV files" in refused(tmp_path)
    assert "format of .docx files is not known" in refused(save(tmp_path, "plant.docx", "x"))
    assert "Did you mean 'plant.docx'?" in refused(tmp_path / "plant.doc")
    os.mkfifo(tmp_path / "orders.csv")
    assert "a pipe" in refused(tmp_path / "orders.csv")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("orders.csv", lambda: f"project,value\n{'x' * 1_000_001},1\n", "limit of 1,000,000 characters"),
        ("orders.csv", lambda: 'project,value\n"' + "xxxxxxxxx\n" * 110_000, "limit of 1,000,000 characters"),
        ("orders.csv", lambda: "x" * (2**24 + 2**19), "line is longer than the limit"),
        ("orders.csv", lambda: "x," * 2000, "limit of 1,000 columns"),
        ("a.json", lambda: "[" * 100_000, "nested deeper than the limit of 100"),
        ("a.lp", lambda: f"orders({'f(' * 5000}a{')' * 5000},1).", "nested brackets"),
    ],
)
def test_limits(tmp_path, name, content, message):
    assert message in refused(save(tmp_path, name, content()))


@pytest.mark.parametrize(
    ("name", "size"), [("orders.csv", limits.FILE_BYTES), ("a.json", limits.WHOLE_FILE_BYTES)]
)
def test_the_size_of_a_file_is_limited(tmp_path, name, size):
    os.truncate(save(tmp_path, name, ""), size + 1)
    assert f"more than the limit of {size // 2**20:,} MB" in refused(tmp_path / name)


def mutated(sample, chance):
    data = bytearray(sample.encode())
    for _ in range(chance.randint(1, 4)):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        piece = chance.choice(
            [chance.choice(PIECES).encode(), chance.randbytes(1), data[other : other + 9], b""]
        )
        data[at : at + chance.choice([0, 0, 1, 1, 4, 999])] = piece
    return bytes(data)


@pytest.mark.parametrize("name", SAMPLES)
def test_fuzzed_files_are_read_or_refused(tmp_path, name):
    chance, messages = random.Random(name), set()
    orders, erp = {"orders": [("z", 1)]}, save(tmp_path, "t.csv", "p,v\na,1\n")
    for round in range(ROUNDS):
        path = save(tmp_path, name, mutated(SAMPLES[name], chance))
        sources, mapping = (erp, path) if name == "map.toml" else ([orders, path], None)
        try:
            read(SHOP, sources, map=mapping)
        except DataError as error:
            assert all(problem.cause and problem.remedy for problem in error.problems)
            messages.add(str(error))
        if round % 10 == 0:
            with suppress(DataError):
                load(tmp_path / "fuzz.db", sources, map=mapping, replace=True)
                draft_map(SHOP, sources)
    assert len(messages) > 10
