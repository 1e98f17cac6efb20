import io
import sys
from contextlib import closing
from datetime import timedelta
from typing import Any

import click
from tqdm import tqdm

from ..bench import Batch, Watcher, run_suite
from .options import json_option
from .output import FAULT, INTERRUPTED, print_json, table

_TERMINAL_PAUSE, _LOG_PAUSE = 0.2, 10.0
_SHOWN_CONTRADICTIONS = 20
_OUTCOMES = {
    "answered": "answered",
    "timeout": "timed out",
    "out_of_memory": "out of memory",
    "crash": "crashed",
    "refused": "refused",
}


@click.group("bench")
def command() -> None:
    """Run suites of experiments, and report on them."""


@command.command("run")
@click.argument("suite", metavar="SUITE.toml")
@click.option("--db", metavar="FILE", help="The SQLite database of results. It is made if it does not exist.")
@click.option(
    "--jobs", type=click.IntRange(1), default=1, metavar="N", help="Runs at a time on this machine."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
@click.option("--data", metavar="DIR", help="Where the suite's relative paths start. [default: its folder]")
@click.option("--dry-run", is_flag=True, help="Check the suite and its data, and count the runs.")
@click.option(
    "--retry-failed", is_flag=True, help="Repeat the runs that crashed, ran out of memory or were refused."
)
@json_option
def run(suite: str, db: str | None, as_json: bool, **options: Any) -> int:
    """Make the runs of a suite that the database lacks.

    Exits with 1 if runs contradict each other or one crashed.
    """
    with closing(_Bar()) as bar:
        batch = run_suite(suite, db, watcher=bar, **options)
    if as_json:
        print_json(batch.to_dict())
    else:
        click.echo(_planned(batch) if options["dry_run"] else _made(batch, db))
    _report_contradictions(batch.contradictions)
    return (
        INTERRUPTED
        if batch.interrupted
        else FAULT
        if batch.contradictions or "crash" in batch.outcomes
        else 0
    )


@command.command("report")
@click.option("--db", required=True, metavar="FILE", help="The database that `bench run` filled.")
@click.option("--out", required=True, metavar="FILE", help="Ends in .html, .md, .csv or .tex.")
@click.option("--figures", metavar="DIR", help="Write each figure there, as SVG and PDF.")
@click.option("--table", metavar="NAME", help="Write only this table, such as summary or instances.")
@click.option(
    "--shift", type=float, default=1.0, metavar="SECONDS", help="Of the geometric means. [default: 1]"
)
@json_option
def report(db: str, out: str, as_json: bool, **options: Any) -> int:
    """Write the tables and figures of the runs in a database.

    Exits with 1 if runs contradict each other; the report then says so at its top.
    """
    from ..bench.reports import write_report

    written = write_report(db, out, **options)
    page, *figures = written.files
    if as_json:
        print_json({"files": [str(file) for file in written.files], "contradictions": written.contradictions})
    else:
        click.echo(f"Wrote {page}" + (f", and the figures to {figures[0].parent}." if figures else "."))
    _report_contradictions(written.contradictions)
    return FAULT if written.contradictions else 0


def _report_contradictions(found: list[str]) -> None:
    for text in found[:_SHOWN_CONTRADICTIONS]:
        click.echo(f"error: Runs contradict each other. {text}", err=True)
    if len(found) > _SHOWN_CONTRADICTIONS:
        click.echo(
            f"error: {len(found) - _SHOWN_CONTRADICTIONS} more contradictions are in the report.", err=True
        )


def _planned(batch: Batch) -> str:
    return (
        f"{table(batch.cases.items(), ('case', 'runs'))}\n\n"
        f"{_count(batch.runs, 'run')} on {_count(batch.instances, 'instance')}: {batch.stored} stored, "
        f"{batch.missing} to make. Their limits add up to {timedelta(seconds=round(batch.longest_seconds))}."
    )


def _made(batch: Batch, db: str | None) -> str:
    lines = [f"{_count(batch.runs, 'run')}: {batch.made} made now, {batch.stored} already in {db}."]
    if outcomes := [
        f"{batch.outcomes[name]} {text}" for name, text in _OUTCOMES.items() if name in batch.outcomes
    ]:
        lines.append(f"{', '.join(outcomes)}.")
    if batch.superseded:
        lines.append(f"{_count(batch.superseded, 'outdated row')} moved to the table 'superseded'.")
    if batch.interrupted:
        lines.append(f"Interrupted with {batch.missing} to go. The same command goes on from here.")
    return "\n".join(lines)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


class _Bar(Watcher):
    """A bar with the time remaining: redrawn in a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._terminal = sys.stderr.isatty()
        # Its monitor is a thread, and this process forks.
        tqdm.monitor_interval = 0

    def reading(self, done: int, total: int) -> None:
        self._show("reading", "set", done, total)

    def running(self, done: int, total: int) -> None:
        self._show("running", "run", done, total)

    def notice(self, text: str) -> None:
        if self._terminal:
            tqdm.write(f"warning: {text}", sys.stderr)
        else:
            click.echo(f"warning: {text}", err=True)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _show(self, stage: str, unit: str, done: int, total: int) -> None:
        if self._bar is None or self._bar.desc != stage:
            self.close()
            self._bar = tqdm(
                desc=stage,
                unit=unit,
                initial=done,
                total=total,
                leave=False,
                file=sys.stderr if self._terminal else _Lines(),
                delay=_TERMINAL_PAUSE,
                mininterval=_TERMINAL_PAUSE if self._terminal else _LOG_PAUSE,
                miniters=0,
                smoothing=0,
                bar_format="{l_bar}{bar}| {n_fmt}/{total_fmt}, {elapsed} spent, {remaining} remaining",
            )
        self._bar.update(done - self._bar.n)


class _Lines(io.TextIOBase):
    """Turns each redrawing into a line of a log."""

    def write(self, text: str) -> int:
        if text.strip():
            click.echo(text.strip(), err=True)
        return len(text)
