"""The long run. It exits with 1 if a result is false, or lacks a proof that is due."""

import sys
from collections import Counter

import click

from .trial import trial


@click.command()
@click.option("--programs", default=50_000, help="How many programs to solve.")
@click.option("--first", default=0, help="The seed of the first; the others follow it.")
def main(programs: int, first: int) -> None:
    counts: Counter[str] = Counter()
    for done, seed in enumerate(range(first, first + programs), 1):
        verdict, reason = trial(seed)
        counts[f"{verdict} {reason}" if verdict == "proven" else verdict] += 1
        if verdict in ("false", "unproven"):
            click.echo(f"seed {seed}: {verdict}: {reason}")
        if not done % 1000 or done == programs:
            click.echo(
                f"{done:,} programs: " + ", ".join(f"{n:,} {name}" for name, n in sorted(counts.items()))
            )
    sys.exit(bool(counts["false"] or counts["unproven"]))


if __name__ == "__main__":
    main()
