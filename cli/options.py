"""Arguments and options that several commands share."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import click

from ..facts import Options, refuse_source

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def _stacked(*decorators: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda inner, each: each(inner), reversed(decorators), command)


def parse_pairs(context: click.Context, option: click.Parameter, pairs: Sequence[str]) -> dict[str, str]:
    for pair in pairs:
        if not pair.partition("=")[0].strip() or "=" not in pair:
            raise click.BadParameter(f"'{pair}' is not NAME=VALUE. A list is written down=m1,m2.")
    return {name.strip(): value for name, _, value in (pair.partition("=") for pair in pairs)}


def split_list(context: click.Context, option: click.Parameter, text: str | None) -> tuple[str, ...]:
    return tuple(part.strip() for part in (text or "").split(",") if part.strip())


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
question_option = click.option(
    "-q", "--question", metavar="NAME", help="The question; `factmip models MODEL` lists them."
)
set_option = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", callback=parse_pairs, help="Override a setting."
)
map_option = click.option("--map", metavar="FILE", help="A TOML file that maps your tables to the relations.")
dialect_option = click.option(
    "--dialect", metavar="NAME", help="The SQL dialect to write: postgres, mysql, tsql, oracle or sqlite."
)
rules_option = click.option(
    "--rules",
    type=click.Choice(["all", "auto", "written", "none"]),
    default="all",
    help="auto: only the rules derived from the algebra; written: only the model's own.",
)
skip_option = click.option(
    "--skip",
    metavar="NAME,…",
    callback=split_list,
    help="Presolve passes or automatic methods to leave out; 'presolve' is every pass.",
)
max_variables_option = click.option(
    "--max-variables",
    type=click.IntRange(1),
    default=5_000_000,
    metavar="N",
    help="Refuse a larger full form. [default: 5000000]",
)

run_options = _stacked(
    rules_option,
    skip_option,
    click.option("--solver", default="cbc", metavar="cbc|highs|scip", help="The MIP solver. [default: cbc]"),
    click.option("--time-limit", type=float, metavar="SECONDS", help="Stop then, with the best plan so far."),
    click.option(
        "--gap", type=float, default=0.0, metavar="SHARE", help="Stop so near the bound: 0.01 is 1 %."
    ),
    click.option("--threads", type=int, metavar="N", help="With 1, the same input gives the same plan."),
    click.option("--seed", type=int, default=0, metavar="N", help="The solvers' random seed."),
    click.option("--memory-limit", type=float, metavar="MB", help="Stop a run that needs more."),
    max_variables_option,
)

plan_options = _stacked(
    click.option(
        "--start", metavar="PLAN", help="Begin from this plan, and repair it if the data has changed."
    ),
    click.option("--keep", metavar="PLAN", multiple=True, help="Hold the rows that this plan lists."),
    click.option("--near", metavar="PLAN", help="Of the best plans, take one with the fewest changed rows."),
    click.option(
        "--max-changes",
        type=click.IntRange(0),
        metavar="N",
        help="The best plan within N changed rows of --near, or else of --start.",
    ),
)


def reading_options(command: Command) -> Command:
    """Gives the command `reading`, the facts.Options that these flags make."""

    @click.option(
        "--decimal",
        type=click.Choice(["point", "comma", ".", ","]),
        metavar="point|comma",
        help="The decimal mark, where a file leaves it open.",
    )
    @click.option("--encoding", metavar="NAME", help="The encoding of text files, such as cp1250.")
    @click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="What 01/02/03 means.")
    @click.option(
        "--time-unit",
        type=click.Choice(["seconds", "minutes", "hours", "days"]),
        help="The unit of durations, where starts are dates. [default: hours]",
    )
    @click.option("--separator", metavar="MARK", help="What parts the cells of text files, such as ; or tab.")
    @click.option(
        "--header-row", type=click.IntRange(0), metavar="N", help="The line or row of the header; 0 if none."
    )
    @click.option("--dump-dialect", metavar="NAME", help="The SQL dialect of dumps, if detection fails.")
    @functools.wraps(command)
    def with_reading(**given: Any) -> Any:
        names = ("decimal", "encoding", "date_order", "time_unit", "dump_dialect", "separator", "header_row")
        reading = Options(**{name.removeprefix("dump_"): given.pop(name) for name in names})
        return command(reading=reading, **given)

    return with_reading


@dataclass(frozen=True)
class Input:
    """What a command was given to read."""

    model: Any
    sources: tuple[str, ...]
    how: dict[str, Any]
    file: str | None = None

    def protect(self, *outputs: str | None) -> None:
        """Refuse an output that would replace what is being read."""
        for output in filter(None, outputs):
            refuse_source(output, [*self.sources, self.how["map"], self.file])


def input_options(command: Command) -> Command:
    """MODEL SOURCE… and how to read them. Gives the command `given`; pass `**given.how` to the library."""

    @click.argument("model")
    @click.argument("sources", nargs=-1, metavar="SOURCE…")
    @set_option
    @map_option
    @reading_options
    @functools.wraps(command)
    def with_input(model: str, sources: tuple[str, ...], **given: Any) -> Any:
        from ..hybrid import program_name
        from ..models import load_model

        how = {name: given.pop(name) for name in ("settings", "map", "reading")}
        from_file = program_name(model) is not None
        if from_file and sources:
            raise click.UsageError(
                f"{model} is read as a whole program, and takes no SOURCE. MODEL comes first."
            )
        declared = load_model(model)
        if not sources and not all(relation.optional for relation in declared.schema.relations):
            raise click.UsageError("Missing argument 'SOURCE…'.")
        return command(given=Input(declared, sources, how, model if from_file else None), **given)

    return with_input


INPUT_HELP = (
    "MODEL is a built-in name or a .py file. A SOURCE is a workbook, a folder of CSV files, a CSV, "
    "SQLite, JSON, fact (.lp) or AMPL (.dat) file, a SQL dump or a database URL. Sources add up. "
    "MODEL may also be an MPS or CPLEX LP file, plain or gzipped, with no SOURCE."
)
