import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from ..facts import Options, load
from .options import json_option, map_option, reading_options
from .output import print_json, problem_as_dict, table, warn

_SMALL_BYTES = 2**21
_TERMINAL_PAUSE, _LOG_PAUSE = 0.1, 1.0


@contextmanager
def reading_bar() -> Iterator[Callable[[int, int], None]]:
    """The bytes read so far, on standard error, when there are many."""
    bars: list[Any] = []
    pause = _TERMINAL_PAUSE if sys.stderr.isatty() else _LOG_PAUSE

    def show(done: int, total: int) -> None:
        if not bars and done < total and total > _SMALL_BYTES:
            from tqdm import tqdm

            bars.append(tqdm(desc="reading", total=total, unit="B", unit_scale=True, mininterval=pause))
        for bar in bars:
            bar.update(done - bar.n)

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()


@click.command("load")
@click.argument("database", metavar="DB")
@click.argument("sources", nargs=-1, required=True, metavar="SOURCE…")
@click.option("--model", metavar="MODEL", help="Check and type the data as this model's relations.")
@map_option
@click.option("--replace", is_flag=True, help="Empty each table that is loaded, instead of adding to it.")
@reading_options
@json_option
def command(
    database: str,
    sources: tuple[str, ...],
    model: str | None,
    map: str | None,
    replace: bool,
    reading: Options,
    as_json: bool,
) -> None:
    """Add the sources to the SQLite file DB, all or nothing. Without --model, tables are stored as they are.

    Rows that DB already has are not added again.
    """
    schema = None
    if model is not None:
        from ..models import load_model

        schema = load_model(model).schema
    with reading_bar() as progress:
        loaded = load(database, sources, schema, map=map, options=reading, replace=replace, progress=progress)
    warn(loaded.warnings)
    if as_json:
        problems = [problem_as_dict(each) for each in loaded.warnings]
        print_json({"ok": True, "rows": loaded.tables, "skipped": loaded.skipped, "problems": problems})
        return
    click.echo(table(loaded.tables.items(), ["table", "rows"]))
    if loaded.skipped:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in loaded.skipped.items())
        click.echo(f"\nSkipped, as they hold neither tables nor rows: {kinds}.")
