"""Loading a million rows, against a bare `csv.reader` plus `executemany`.

Each load is a whole `factmip load` process, imports included. The bare loop is timed without its start-up.
"""

import csv
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

import click

from .measure import Markdown

Row = tuple[str, str, float, int]

_COLUMNS = ("operation", "project", "duration", "crew")
_TYPES = ("VARCHAR(20)", "VARCHAR(20)", "DECIMAL(9,2)", "INT")
# A child's peak memory starts at its parent's, so the parent has to be small.
_METER = """\
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""
_MODEL = """\
from factmip.facts import Integer, Name, Number, Relation, Schema
from factmip.hybrid import Model

columns = [Name("operation"), Name("project"), Number("duration", min=0), Integer("crew", min=1)]
model = Model("load", Schema([Relation("operations", columns, key=["operation"])]))
"""
_MAP = "operations = 'SELECT operation, project, duration, crew FROM operations WHERE duration * crew > 0'"


def _rows(count: int) -> Iterator[Row]:
    return ((f"op{n}", f"project {n % 5000}", n % 97 + 0.25, n % 7 + 1) for n in range(count))


def _csv(count: int) -> Iterator[str]:
    yield ",".join(_COLUMNS)
    yield from (",".join(map(str, row)) for row in _rows(count))


def _create(name: str, quotes: str = "{}") -> str:
    columns = ", ".join(f"{quotes.format(each)} {kind}" for each, kind in zip(_COLUMNS, _TYPES, strict=True))
    return f"CREATE TABLE {name} ({columns})"


def _copy(count: int) -> Iterator[str]:
    yield f"-- PostgreSQL database dump\n{_create('public.operations')};"
    yield f"COPY public.operations ({', '.join(_COLUMNS)}) FROM stdin;"
    yield from ("\t".join(map(str, row)) for row in _rows(count))
    yield "\\."


def _postgres_inserts(count: int) -> Iterator[str]:
    yield f"-- PostgreSQL database dump\n{_create('public.operations')};"
    yield from (f"INSERT INTO public.operations VALUES {row};" for row in _rows(count))


def _mysql(count: int) -> Iterator[str]:
    yield f"-- MySQL dump 10.13\n{_create('`operations`', '`{}`')} ENGINE=InnoDB;"
    rows = _rows(count)
    while chunk := list(islice(rows, 20_000)):
        values = ",".join("('{}','{}',{},{})".format(*row) for row in chunk)
        yield f"INSERT INTO `operations` VALUES {values};"


def _sql_server(count: int) -> Iterator[str]:
    yield f"{_create('[dbo].[operations]', '[{}]')}\nGO"
    head = f"INSERT [dbo].[operations] ({', '.join(f'[{each}]' for each in _COLUMNS)}) VALUES "
    for number, row in enumerate(_rows(count), 1):
        values = "(N'{}', N'{}', CAST({} AS Decimal(9, 2)), {})".format(*row)
        yield head + values + "\nGO" * (number % 100 == 0)


def _oracle(count: int) -> Iterator[str]:
    yield f"SET DEFINE OFF;\n{_create('OPERATIONS').replace('VARCHAR', 'VARCHAR2')};"
    head = f"Insert into OPERATIONS ({','.join(_COLUMNS).upper()}) values "
    yield from (head + "('{}','{}',{},{});".format(*row) for row in _rows(count))


def _sqlite(count: int) -> Iterator[str]:
    yield f"PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n{_create('operations')};"
    yield from ("INSERT INTO operations VALUES('{}','{}',{},{});".format(*row) for row in _rows(count))
    yield "COMMIT;"


# The name, the lines and the encoding.
_SOURCES: list[tuple[str, Callable[[int], Iterator[str]], str]] = [
    ("CSV", _csv, "utf-8"),
    ("CSV with --model", _csv, "utf-8"),
    ("CSV with --map", _csv, "utf-8"),
    ("PostgreSQL COPY", _copy, "utf-8"),
    ("PostgreSQL INSERT", _postgres_inserts, "utf-8"),
    ("MySQL", _mysql, "utf-8"),
    ("SQL Server, UTF-16", _sql_server, "utf-16"),
    ("Oracle", _oracle, "utf-8"),
    ("SQLite", _sqlite, "utf-8"),
]


def _save(path: Path, lines: Iterator[str], encoding: str) -> Path:
    with path.open("w", encoding=encoding) as stream:
        stream.writelines(f"{line}\n" for line in lines)
    return path


def _bare_seconds(source: Path) -> float:
    database, started = source.with_name("bare.db"), time.process_time()
    with source.open(newline="") as stream, closing(sqlite3.connect(database)) as connection:
        rows = csv.reader(stream)
        connection.execute(f"CREATE TABLE operations ({', '.join(next(rows))})")
        connection.executemany("INSERT INTO operations VALUES (?, ?, ?, ?)", rows)
        connection.commit()
    seconds = time.process_time() - started
    database.unlink()
    return seconds


def _load(source: Path, count: int, options: list[str], python: str = sys.executable) -> tuple[float, float]:
    """CPU seconds and peak megabytes of a load, whose rows are then counted and summed."""
    database = source.with_name("loaded.db")
    arguments = [python, "-m", "factmip.cli", "load", str(database), str(source), *options]
    done = subprocess.run([sys.executable, "-c", _METER, *arguments], capture_output=True, text=True)
    if done.returncode:
        raise click.ClickException(done.stderr)
    seconds, peak = map(float, done.stdout.split()[-2:])
    with closing(sqlite3.connect(database)) as connection:
        found = connection.execute("SELECT count(*), sum(duration) FROM operations").fetchone()
    database.unlink()
    if found != (count, sum(row[2] for row in _rows(count))):
        raise click.ClickException(f"{source} was loaded with the count and sum {found}.")
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


@click.command()
@click.option("--rows", "count", default=1_000_000, show_default=True)
@click.option("--only", default="", help="Only the sources whose name holds this.")
@click.option("--against", metavar="PYTHON", help="Compare with the factmip of this interpreter instead.")
@click.option("--data", hidden=True)
@click.option("--all", is_flag=True, hidden=True)
def main(count: int, only: str, against: str | None, **_: object) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        model = _save(folder / "model.py", iter([_MODEL]), "utf-8")
        files = {"--model": model, "--map": _save(folder / "map.toml", iter([_MAP]), "utf-8")}
        plain = _save(folder / "plain.csv", _csv(count), "utf-8")
        bare = min(_bare_seconds(plain) for _ in range(3))
        table = Markdown(
            f"Loading {count:,} rows of four columns; the bare loop takes {bare:.2f} CPU seconds",
            ["source", "CPU s", "CPU s of the other", "ratio"]
            if against
            else ["source", "file MB", "CPU s", "ratio", "peak MB", "peak MB at a quarter of the rows"],
        )
        for name, lines, encoding in (each for each in _SOURCES if only in each[0]):
            path = folder / ("operations.csv" if lines is _csv else "dump.sql")
            options = [part for flag, file in files.items() if flag in name for part in (flag, str(file))]
            if against:
                _save(path, lines(count), encoding)
                turns = [
                    [_load(path, count, options, each)[0] for each in (sys.executable, against)] for _ in "12"
                ]
                ours, theirs = map(min, zip(*turns, strict=True))
                table.row([name, ours, theirs, ours / theirs])
                continue
            small_peak = _load(_save(path, lines(count // 4), encoding), count // 4, options)[1]
            seconds, peak = _load(_save(path, lines(count), encoding), count, options)
            table.row([name, path.stat().st_size / 2**20, seconds, seconds / bare, peak, small_peak])


if __name__ == "__main__":
    main()
