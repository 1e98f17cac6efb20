import click

from ..facts import write
from ..facts.writers import check_writable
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
@dialect_option
@json_option
def command(
    model: str, parameters: dict[str, str], seed: int, out: str, dialect: str | None, as_json: bool
) -> None:
    """Write random data for MODEL."""
    check_writable(out)
    tables = generate(model, parameters, seed).tables()
    write(tables, out, dialect=dialect)
    rows = {name: len(table.rows) for name, table in tables.items()}
    if as_json:
        print_json({"model": model, "path": out, "seed": seed, "rows": rows})
    else:
        click.echo(f"Wrote {sum(rows.values()):,} rows to {out}.")
