from typing import Any

import click

from ..hybrid import Comparison, Interrupted, compare
from .options import (
    INPUT_HELP,
    Input,
    input_options,
    json_option,
    plan_options,
    question_option,
    run_options,
    split_list,
)
from .output import NO_ANSWER, print_json, warn
from .progress import progress_line
from .results import comparison_text, exit_code
from .showing import Showing, showing_options


@click.command("compare", epilog=INPUT_HELP)
@question_option
@click.option(
    "--forms",
    default="full,reduced",
    metavar="FORM,…",
    callback=split_list,
    help="Of full, reduced and hybrid. [default: full,reduced]",
)
@click.option(
    "--sizes-only", is_flag=True, help="Count the full form, build the reduced one, and solve nothing."
)
@showing_options
@input_options
@plan_options
@run_options
@json_option
def command(given: Input, question: str | None, showing: Showing, as_json: bool, **options: Any) -> int:
    """Answer one question in several forms, each under the whole time limit. Exit 1 if they disagree."""
    showing.check(given, question)
    try:
        with progress_line() as progress:
            comparison = compare(
                given.model, given.sources, question, progress=progress, **given.how, **options
            )
    except Interrupted as stop:
        comparison = Comparison(stop.results, [])
    showing.write(comparison)
    return finish(comparison, as_json, options["sizes_only"])


def finish(comparison: Comparison, as_json: bool, sizes_only: bool = False, warnings: bool = True) -> int:
    warn(warning for run in comparison.runs for warning in run.warnings if warnings)
    if as_json:
        print_json(comparison.to_dict())
    else:
        click.echo(comparison_text(comparison, sizes_only))
    code = exit_code(comparison.runs, comparison.agree)
    if sizes_only and code in (0, NO_ANSWER):
        return 0 if all(run.size for run in comparison.runs) else NO_ANSWER
    return code
