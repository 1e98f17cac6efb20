import sys
from typing import Any

import click
from tqdm import tqdm

from ..bench.papers import reproduce
from ..bench.papers.text import as_text
from .options import json_option
from .output import FAULT, INTERRUPTED, print_json


@click.command("reproduce")
@click.argument("models", nargs=-1, metavar="[MODEL]…")
@click.option(
    "--data", metavar="DIR", help="The folder of third-party sets. Without it, their tables are skipped."
)
@click.option("--quick", is_flag=True, help="Leave out the long runs.")
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help="For each run, in place of the short default limits."
)
@click.option("--markdown", is_flag=True, help="Print Markdown.")
@json_option
def command(models: tuple[str, ...], markdown: bool, as_json: bool, **options: Any) -> int:
    """Recompute the papers' tables, and print the paper's figure, ours and a verdict.

    Exits with 1 if a figure is neither the paper's nor the value pinned for a known difference.
    """
    interval = 0.1 if sys.stderr.isatty() else 10
    layout = "{elapsed}  run {n}: {desc}"
    with tqdm(
        bar_format=layout, leave=False, delay=max(1, interval), mininterval=interval, miniters=1
    ) as line:

        def show(place: str) -> None:
            line.set_description_str(place, refresh=False)
            line.update()

        reproduction = reproduce(models, progress=show, **options)
    if as_json:
        print_json(reproduction.to_dict())
    else:
        click.echo(as_text(reproduction, markdown))
    return INTERRUPTED if reproduction.interrupted else FAULT if reproduction.unexpected else 0
