import click

from ..hybrid import Comparison, Interrupted
from ..models import demo
from .compare import finish
from .options import json_option
from .progress import progress_line


@click.command("demo")
@json_option
def command(as_json: bool) -> int:
    """Load the example of Wikarek and Sitek (2022) into SQLite, solve it in the full and the reduced form
    on CBC, and check both plans."""
    if not as_json:
        click.echo("The example of Wikarek and Sitek (2022), solved with python-mip on CBC.\n")
    try:
        with progress_line() as progress:
            comparison = demo(progress=progress)
    except Interrupted as stop:
        comparison = Comparison(stop.results, [])
    return finish(comparison, as_json, warnings=False)
