"""python -m factmip.bench.textbook --data DIR: the textbook models beside the peers, as Markdown."""

from __future__ import annotations

import csv
import json
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import click

from ...facts import Facts
from ...hybrid import Model, read_facts
from ...hybrid.assembly.instance import Instance
from ...hybrid.assembly.matrix import build
from ...models import load_model
from ..targets.measure import timed
from .others import GENERATORS
from .readers import READERS
from .summary import PEERS, Run, summarise

# A peer that has not come back so long after its limit has no answer. Its start and set-up are in this.
_OVERRUN_SECONDS = 25


def evenly_spaced(paths: list[Path], count: int) -> list[Path]:
    """The middle file of each of `count` equal parts, in order of name."""
    return [paths[(2 * at + 1) * len(paths) // (2 * count)] for at in range(min(count, len(paths)))]


def instances(data: Path | None, family: str, count: int) -> Iterator[tuple[str, Any, float | None]]:
    """Names, rows and published optima."""
    if family in GENERATORS:
        yield from ((f"size {at + 1}", GENERATORS[family](at + 1), None) for at in range(count))
        return
    if data is None or not (folders := sorted(data.glob(f"textbook/{family}*"))):
        raise click.UsageError(f"--data must name a folder that has textbook/{family}.")
    paths = [
        path
        for folder in folders
        for path in sorted(folder.iterdir())
        if path.stem not in ("SOURCE", "optima")
    ]
    for path in evenly_spaced(paths, count):
        optima = dict(csv.reader((path.parent / "optima.csv").read_text().splitlines()))
        yield (
            path.stem,
            READERS[family](path.read_text()),
            float(optima[path.name]) if path.name in optima else None,
        )


def run_ours(model: Model, facts: Facts, limit: float, **options: Any) -> Run:
    result = timed(model, facts, time_limit=limit, threads=2, **options)
    plans = [entry["seconds"] for entry in result.history if "objective" in entry]
    built = result.seconds["rules"] + result.seconds["build"]
    first = plans[0] - built if plans else None
    return Run(result.status == "optimal", result.objective, result.seconds["total"], first)


def run_peers(model: Model, facts: Facts, limit: float) -> dict[str, Run]:
    """HiGHS and SCIP search on one core, so they run side by side. CP-SAT gets both."""
    program = build(Instance(model, facts, model.ask())).program
    arrays = {
        "starts": program.matrix.indptr,
        "columns": program.matrix.indices,
        "values": program.matrix.data,
    }
    request = pickle.dumps(
        arrays | {k: v for k, v in vars(program).items() if k != "matrix" and "label" not in k}
    )

    def run(peer: str) -> Run:
        command = [sys.executable, "-P", str(Path(__file__).with_name("peer.py")), peer, str(limit)]
        try:
            done = subprocess.run(
                command, input=request, stdout=subprocess.PIPE, timeout=limit + _OVERRUN_SECONDS, check=True
            )
        except subprocess.TimeoutExpired:
            return Run(False, None, limit)
        return Run(**json.loads(done.stdout.splitlines()[-1]))

    with ThreadPoolExecutor(2) as pool:
        return dict(zip(PEERS, [*pool.map(run, PEERS[:2]), run(PEERS[2])], strict=True))


@click.command(help=__doc__)
@click.option("--data", type=Path, help="The folder that holds textbook/.")
@click.option("--models", type=Path, default=Path("examples/textbook"), show_default=True)
@click.option(
    "--family",
    "families",
    multiple=True,
    type=click.Choice([*READERS, *GENERATORS]),
    help="[default: the ten]",
)
@click.option("--count", default=6, show_default=True, help="Instances a family.")
@click.option("--limit", default=10.0, show_default=True, help="Seconds a run.")
@click.option("--only", multiple=True, type=click.Choice(["cbc", "highs", "peers"]), help="Run these alone.")
@click.option(
    "--keep", type=Path, help="A JSON file that keeps the runs, and supplies those that are not made."
)
def main(
    data: Path | None,
    models: Path,
    families: tuple[str, ...],
    count: int,
    limit: float,
    only: tuple[str, ...],
    keep: Path | None,
) -> None:
    kept = json.loads(keep.read_text()) if keep and keep.exists() else {}
    for family in families or READERS:
        model = load_model(str(models / f"{family}.py"))
        for name, rows, optimum in instances(data, family, count):
            facts = read_facts(model, rows)
            runs = {
                f"ours on {solver}": run_ours(model, facts, limit, solver=solver)
                for solver in ("cbc", "highs")
                if solver in only or not only
            }
            runs |= run_peers(model, facts, limit) if "peers" in only or not only else {}
            entry = kept.setdefault(family, {}).setdefault(name, {"optimum": optimum, "runs": {}})
            entry["runs"] |= {who: vars(run) for who, run in runs.items()}
            click.echo(
                f"{family} {name} ({optimum}): " + "; ".join(f"{who} {run}" for who, run in runs.items()),
                err=True,
            )
            if keep:
                keep.write_text(json.dumps(kept))
    summarise({family: kept[family] for family in families or READERS}, limit)


if __name__ == "__main__":
    main()
