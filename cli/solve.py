from typing import Any

import click

from ..facts import check_plan_path
from ..hybrid import Interrupted, solve
from ..hybrid.plans import solution_schema
from ..hybrid.pricing import price_layouts
from .options import (
    INPUT_HELP,
    Input,
    dialect_option,
    input_options,
    json_option,
    plan_options,
    question_option,
    run_options,
)
from .output import print_json, warn
from .progress import progress_line
from .results import exit_code, result_text
from .showing import Showing, showing_options


@click.command("solve", epilog=INPUT_HELP)
@question_option
@click.option(
    "--form",
    type=click.Choice(["full", "reduced", "hybrid"]),
    default="hybrid",
    help="hybrid, the default, is the fastest.",
)
@click.option(
    "--out", metavar="PATH", help="Write the plan: .xlsx, .db, .json, .lp, .sql or a folder of CSV files."
)
@click.option("--force", is_flag=True, help="Let --out replace other data than an earlier plan.")
@click.option("--duals", is_flag=True, help="Add the prices of the rows, and the reduced costs.")
@dialect_option
@showing_options
@click.option("--explain/--no-explain", default=True, help="If there is no plan, say why. [default: explain]")
@input_options
@plan_options
@run_options
@json_option
def command(
    given: Input,
    question: str | None,
    out: str | None,
    force: bool,
    dialect: str | None,
    showing: Showing,
    as_json: bool,
    **options: Any,
) -> int:
    """Check the data, answer a question and check the plan. Ctrl-C stops with the best plan so far."""
    showing.check(given, question)
    if out:
        layouts = {each.name: list(each.column_names) for each in solution_schema(given.model).relations}
        layouts |= price_layouts(given.model, given.model.ask(question)) if options["duals"] else {}
        check_plan_path(out, layouts, given.model.schema, [*given.sources, given.how["map"]], force)
    try:
        with progress_line() as progress:
            result = solve(given.model, given.sources, question, progress=progress, **given.how, **options)
    except Interrupted as stop:
        result = stop.results[-1]
    warn(result.warnings)
    if not as_json:
        click.echo(result_text(result))
    if out and result.has_plan:
        result.write(out, dialect, force=force)
    elif out:
        warn([f"There is no plan, so {out} was not written."])
    showing.write(result)
    if as_json:
        print_json(result.to_dict())
    return exit_code([result])
