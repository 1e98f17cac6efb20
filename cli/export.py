from typing import Any

import click

from ..hybrid import export
from .options import (
    INPUT_HELP,
    Input,
    input_options,
    json_option,
    max_variables_option,
    question_option,
    rules_option,
    skip_option,
)
from .output import print_json, warn


@click.command("export", epilog=INPUT_HELP)
@question_option
@click.option("--form", default="reduced", metavar="full|reduced", help="[default: reduced]")
@click.option("--out", required=True, metavar="FILE", help="A .lp (CPLEX LP) or .mps (free MPS) file.")
@click.option(
    "--portable",
    is_flag=True,
    help="For every MPS reader: minimise the negated objective, if it is a maximum.",
)
@input_options
@rules_option
@skip_option
@max_variables_option
@json_option
def command(given: Input, question: str | None, out: str, as_json: bool, **options: Any) -> None:
    """Write the program that the solver would get, with readable names, for any other solver."""
    given.protect(out)
    written = export(given.model, given.sources, out, question, **given.how, **options)
    warn(written["warnings"])
    if as_json:
        print_json(written)
    else:
        size = written["size"]
        click.echo(f"Wrote {out}: {size['variables']:,} variables, {size['constraints']:,} constraints.")
