import click

from ..hybrid import verify
from .options import INPUT_HELP, Input, input_options, json_option, question_option
from .output import FAULT, print_json, table, warn


@click.command("verify", epilog=INPUT_HELP)
@click.option("--solution", required=True, metavar="PATH", help="The plan, in any format that can be read.")
@question_option
@input_options
@json_option
def command(given: Input, solution: str, question: str | None, as_json: bool) -> int:
    """Judge a plan made anywhere, by the problem statement. Exit 1 if it breaks a rule."""
    verdict = verify(given.model, given.sources, solution, question, **given.how)
    document = verdict.to_dict()
    warn(verdict.warnings)
    if as_json:
        print_json(document)
    elif verdict.violations:
        click.echo("\n".join(["The plan is rejected:", *verdict.violations]))
    else:
        figures = [("objective", document["objective"])] * (verdict.objective is not None)
        click.echo(f"The plan is valid.\n\n{table([*figures, *verdict.summary.items()], right=())}".rstrip())
    return FAULT if verdict.violations else 0
