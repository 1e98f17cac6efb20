import click

from ..models import write_example
from .options import dialect_option, json_option
from .output import print_json


@click.command("example")
@click.argument("model")
@click.argument("path")
@dialect_option
@click.option("--force", is_flag=True, help="Replace data that is already at PATH.")
@json_option
def command(model: str, path: str, dialect: str | None, force: bool, as_json: bool) -> None:
    """Write MODEL's example data to PATH, to edit.

    PATH ends in .xlsx, .db, .json, .lp or .sql or, with no suffix, is a folder of CSV files.
    `factmip models MODEL` says what each column means.
    """
    write_example(model, path, dialect=dialect, replace=force)
    if as_json:
        print_json({"model": model, "path": path})
    else:
        click.echo(f"Wrote {path}. Edit it, and then run: factmip solve {model} {path} --report report.html")
