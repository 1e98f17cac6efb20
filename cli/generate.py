import click

from ..facts import check_writable, write
from ..models import generate
from .options import dialect_option, json_option, parse_pairs
from .output import print_json


@click.command("generate")
@click.argument("model")
@click.option(
    "--set",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    callback=parse_pairs,
    help="A size or a setting; `factmip models MODEL` lists them.",
)
@click.option("--seed", type=int, default=0, metavar="N", help="The same seed gives the same data.")
@click.option(
    "--out", required=True, metavar="PATH", help=".xlsx, .db, .json, .lp, .sql or a folder of CSV files."
)
@click.option("--force", is_flag=True, help="Keep no copy of what is already at PATH.")
@dialect_option
@json_option
def command(
    model: str,
    parameters: dict[str, str],
    seed: int,
    out: str,
    force: bool,
    dialect: str | None,
    as_json: bool,
) -> None:
    """Write random data for MODEL. A file that is already at PATH is kept beside it, as NAME.bak."""
    check_writable(out)
    tables = generate(model, parameters, seed).tables()
    write(tables, out, dialect=dialect, force=force)
    rows = {name: len(table.rows) for name, table in tables.items()}
    if as_json:
        print_json({"model": model, "path": out, "seed": seed, "rows": rows})
    else:
        click.echo(f"Wrote {sum(rows.values()):,} rows to {out}.")
