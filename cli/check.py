import click

from ..hybrid import check_sources, read_facts
from .options import INPUT_HELP, Input, input_options, json_option
from .output import print_json, problem_as_dict, table, warn


@click.command("check", epilog=INPUT_HELP)
@input_options
@json_option
def command(given: Input, as_json: bool) -> None:
    """List every problem in the data, each with its place, cause and remedy. Exit 2 if there is one."""
    facts = read_facts(given.model, given.sources, **given.how)
    rows = {
        each.name: facts.query(f'SELECT count(*) FROM "{each.name}"')[0][0] for each in facts.schema.relations
    }
    warnings = check_sources(given.model, facts)
    warn(warnings)
    if as_json:
        print_json({"ok": True, "problems": [problem_as_dict(each) for each in warnings], "rows": rows})
    else:
        click.echo(f"{table(rows.items(), ['relation', 'rows'])}\n\nThe data is fit to solve.")
