import click

from ..hybrid import derived_rules
from .options import INPUT_HELP, Input, input_options, json_option, question_option
from .output import print_json


@click.command("rules", epilog=INPUT_HELP)
@question_option
@input_options
@json_option
def command(given: Input, question: str | None, as_json: bool) -> None:
    """Print, as ASP, the rules derived from MODEL's algebra. They depend on the signs in the data."""
    program = derived_rules(given.model, given.sources, question, **given.how)
    if as_json:
        print_json({"model": given.model.name, "rules": program})
    else:
        click.echo(program, nl=False)
