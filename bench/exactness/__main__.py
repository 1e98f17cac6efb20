"""The long run. It exits with 1 if a result is false, or lacks a proof that is due."""

import sys
from collections import Counter

import click

from ...hybrid import solve
from .direct import solve_directly
from .trial import VERDICTS, trial


@click.command()
@click.option("--programs", default=50_000, help="How many programs to solve.")
@click.option("--first", default=0, help="The seed of the first; the others follow it.")
@click.option(
    "--direct", is_flag=True, help="Solve and check in this process, which is several times faster."
)
def main(programs: int, first: int, direct: bool) -> None:
    counts: Counter[str] = Counter()
    for done, seed in enumerate(range(first, first + programs), 1):
        verdict, reason = trial(seed, solve_directly if direct else solve)
        counts[verdict] += 1
        if verdict in ("tolerated", "unproven", "false"):
            click.echo(f"seed {seed}: {verdict}: {reason}", err=True)
        if not done % 1000:
            click.echo(f"after {done}: {dict(counts)}", err=True)
    for verdict, meaning in VERDICTS.items():
        click.echo(f"{counts[verdict]:>7,} {verdict}: {meaning}")
    sys.exit(bool(counts["false"] or counts["unproven"]))


if __name__ == "__main__":
    main()
