from pathlib import Path

import click

from ..facts import DataError, Options, draft_map, refuse_source, whole_file
from ..models import load_model
from .load import reading_bar
from .options import INPUT_HELP, json_option, reading_options
from .output import print_json


@click.command("map", epilog=INPUT_HELP)
@click.argument("model")
@click.argument("sources", nargs=-1, required=True, metavar="SOURCE…")
@click.option("--out", metavar="FILE.toml", help="Write the draft there instead of printing it.")
@click.option("--force", is_flag=True, help="Replace a file that is already at --out.")
@reading_options
@json_option
def command(
    model: str, sources: tuple[str, ...], out: str | None, force: bool, reading: Options, as_json: bool
) -> None:
    """Draft a map from the sources' tables and columns to MODEL's relations, to edit and give to --map."""
    if out:
        refuse_source(out, sources)
    if out and Path(out).exists() and not force:
        raise DataError(f"{out} exists, and may hold your edits", "Name another file, or add --force")
    with reading_bar() as progress:
        text = draft_map(load_model(model).schema, sources, options=reading, progress=progress)
    if out:
        with whole_file(out) as draft:
            draft.write_text(text, encoding="utf-8")
    if as_json:
        print_json({"map": text, "path": out})
    elif out:
        click.echo(f"Wrote {out}. Edit it, and then run `factmip check` with --map {out}")
    else:
        click.echo(text, nl=False)
