"""The group of commands, and the exit code of each way to end."""

import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from ..facts import DataError, Problem
from .output import BAD_INPUT, FAULT, INTERRUPTED, NO_ANSWER, print_json, problem_as_dict

# A command is imported only when it runs, so its summary stands here.
COMMANDS = {
    "demo": "Solve the published example, full beside reduced.",
    "models": "List the models, or describe one.",
    "example": "Write a model's example data, to edit.",
    "generate": "Write random data of a chosen size.",
    "load": "Load sources into a fact database.",
    "map": "Draft a map from your tables to a model's relations.",
    "check": "List every problem in the data.",
    "solve": "Answer a question, with a checked plan.",
    "compare": "Solve in several forms, side by side.",
    "verify": "Judge a plan made anywhere.",
    "explain": "Say why there is no plan, or what the reduction did.",
    "rules": "Print the rules derived from a model's algebra.",
    "export": "Write the program as an LP or MPS file.",
    "bench": "Run suites of experiments, and report on them.",
    "reproduce": "Recompute the papers' tables.",
}


def _import_sqlite_utils_alone() -> None:
    """It imports pandas where that is installed, which takes longer than most loads and runs."""
    if "pandas" not in sys.modules:
        sys.modules["pandas"] = None  # type: ignore[assignment]
        try:
            importlib.import_module("sqlite_utils")
        finally:
            del sys.modules["pandas"]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        if cmd_name in ("load", "bench"):
            _import_sqlite_utils_alone()
        command: click.Command = importlib.import_module(f".{cmd_name}", __package__).command
        return command

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in COMMANDS and not args[0].startswith("-"):
            from ..facts import suggest

            ctx.fail(f"There is no command '{args[0]}'.{suggest(args[0], COMMANDS)}")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="factmip", prog_name="factmip")
def factmip() -> None:
    """Production planning from facts: logic finds what matters, and a MIP solver proves the plan.

    \b
    From example data to a report:
      factmip example allocation plant.xlsx     then edit the workbook
      factmip check allocation plant.xlsx
      factmip solve allocation plant.xlsx --out plan.xlsx --report plan.html
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Idle BLAS threads cost start-up time and make forking unsafe.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(_run(arguments))


def _run(arguments: Sequence[str]) -> int:
    as_json = "--json" in arguments
    try:
        return int(factmip.main(arguments, "factmip", standalone_mode=False) or 0)
    except click.ClickException as error:
        shown = io.StringIO()
        error.show(shown)
        click.echo(Problem(shown.getvalue()).cause, err=True, nl=False)  # which holds no password
        return _fail([Problem(error.format_message())], BAD_INPUT, as_json, shown=True)
    except DataError as error:
        return _fail(error.problems, BAD_INPUT, as_json)
    except (click.Abort, KeyboardInterrupt):
        return _fail([Problem("Interrupted")], INTERRUPTED, as_json)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return _fail(
            [Problem(cause, "Check the path, its permissions and the free space")], BAD_INPUT, as_json
        )
    except Exception as error:
        from ..hybrid import OutOfMemory, SolveError

        if not isinstance(error, SolveError | MemoryError):
            traceback.print_exc()
        code = NO_ANSWER if isinstance(error, OutOfMemory | MemoryError) else FAULT
        return _fail([Problem(str(error) or type(error).__name__)], code, as_json)


def _fail(problems: Sequence[Problem], code: int, as_json: bool, shown: bool = False) -> int:
    for problem in () if shown else problems:
        click.echo(f"{'warning' if problem.warning else 'error'}: {problem}", err=True)
    if as_json:
        first = next((problem for problem in problems if not problem.warning), None)
        print_json(
            {"ok": False, "error": str(first), "problems": [problem_as_dict(each) for each in problems]}
        )
    return code
