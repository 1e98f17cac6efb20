from typing import Any

import click

from ..hybrid import Explanation, Interrupted, Result, explain, solve, what_if
from ..hybrid.explain.difference import is_saved_result
from .options import (
    INPUT_HELP,
    Input,
    input_options,
    json_option,
    parse_pairs,
    plan_options,
    question_option,
    run_options,
)
from .output import INTERRUPTED, NO_ANSWER, print_json, warn
from .progress import progress_line


@click.command("explain", epilog=INPUT_HELP)
@question_option
@click.option("--variable", metavar="'X[a,b]'", help="Why this variable is gone, or kept.")
@click.option("--reduction", is_flag=True, help="What the reduction did, without solving.")
@click.option(
    "--what-if",
    "changes",
    multiple=True,
    metavar="NAME=VALUE",
    callback=parse_pairs,
    help="Solve again with this setting, and show what changes.",
)
@click.option(
    "--versus",
    multiple=True,
    metavar="SOURCE",
    help="Solve again from these sources, and show what changes. Either side may be a saved --json result.",
)
@input_options
@plan_options
@run_options
@json_option
def command(
    given: Input,
    question: str | None,
    variable: str | None,
    reduction: bool,
    changes: dict[str, str],
    versus: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> int:
    """Say why there is no plan and what would help or, if there is a plan, what the reduction did.

    \b
      factmip explain allocation plant.xlsx -q q1 --set down=m9
      factmip explain allocation plant.xlsx --variable 'X[u1,m5,o1,f1]'
      factmip explain allocation plant.xlsx --what-if down=m4
      factmip explain allocation monday.json --versus tuesday.json
    """
    if changes or versus:
        if variable is not None or reduction:
            raise click.UsageError("--what-if and --versus do not go with --variable or --reduction.")
        return _side_by_side(given, question, changes, versus, as_json, options)
    try:
        with progress_line() as progress:
            options |= {"variable": variable, "reduction": reduction, "progress": progress}
            found = explain(given.model, given.sources, question, **given.how, **options)
    except Interrupted as stop:
        assert stop.explanation is not None
        found = stop.explanation
    warn(found.warnings)
    if as_json:
        print_json(found.to_dict())
    else:
        click.echo(str(found))
    return _exit_code(found)


def _exit_code(found: Explanation) -> int:
    if found.interrupted:
        return INTERRUPTED
    answered = found.conflict or found.remedies or found.variable or found.reduction
    return 0 if answered and found.status != "unknown" else NO_ANSWER


def _side_by_side(
    given: Input,
    question: str | None,
    changes: dict[str, str],
    versus: tuple[str, ...],
    as_json: bool,
    options: dict[str, Any],
) -> int:
    """The two runs share the time limit."""
    sides = [(given.sources, {}), (versus or given.sources, changes)]
    saved = [len(sources) == 1 and is_saved_result(sources[0]) for sources, _ in sides]
    if changes and saved[1]:
        raise click.UsageError(
            "--what-if needs facts to solve, and a saved result has none. Add --versus SOURCE."
        )
    if options["time_limit"] and not any(saved):
        options["time_limit"] /= 2
    results: list[Result | str] = []
    for (sources, own), is_saved in zip(sides, saved, strict=True):
        if is_saved:
            results.append(sources[0])
            continue
        how = given.how | {"settings": given.how["settings"] | own}
        try:
            with progress_line() as progress:
                result = solve(given.model, sources, question, progress=progress, **how, **options)
        except Interrupted as stop:
            if not results:
                raise
            result = stop.results[-1]
        warn(result.warnings)
        results.append(result)
    difference = what_if(results[0], results[1], given.model)
    if as_json:
        print_json(difference.to_dict())
    else:
        click.echo(str(difference))
    if any(isinstance(each, Result) and each.interrupted for each in results):
        return INTERRUPTED
    return NO_ANSWER if "unknown" in (difference.status.before, difference.status.after) else 0
