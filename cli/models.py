from collections.abc import Iterator
from typing import Any

import click

from ..models import NAMES, describe, load_model
from .options import json_option
from .output import cell, print_json, table


@click.command("models")
@click.argument("model", required=False)
@click.option("--algebra", is_flag=True, help="Print the declaration as algebra.")
@click.option("--latex", is_flag=True, help="Print the declaration as LaTeX.")
@json_option
def command(model: str | None, algebra: bool, latex: bool, as_json: bool) -> None:
    """List the built-in models, or give one model's relations, questions and settings."""
    if model is None and (algebra or latex):
        raise click.UsageError("Name the MODEL to print.")
    if as_json:
        print_json(describe(model) if model else {"models": [describe(name) for name in NAMES]})
    elif model is None:
        click.echo(table([(name, load_model(name).doc) for name in NAMES]))
    elif algebra or latex:
        click.echo(load_model(model).latex() if latex else str(load_model(model)))
    else:
        click.echo("\n\n".join(_sections(describe(model))))


def _sections(model: dict[str, Any]) -> Iterator[str]:
    yield f"{model['name']}: {model['doc']}".rstrip(": ")
    yield "Facts ([ ] may be left out)\n" + "\n".join(map(_relation, model["relations"]))
    yield table(
        [(each["name"] + " (default)" * each["default"], each["doc"]) for each in model["questions"]],
        ["question", "asks"],
    )
    for title, settings in (("setting", model["settings"]), ("generator's size", model["generator"])):
        if settings:
            yield table(map(_setting, settings), [title, "default", "meaning"], right=())
    yield "Plan\n" + "\n".join(_relation(each | {"optional": False}) for each in model["solution"])


def _relation(relation: dict[str, Any]) -> str:
    columns = ", ".join(
        each["name"] if each["required"] else f"[{each['name']}]" for each in relation["columns"]
    )
    heading = f"{relation['name']}({columns})"
    notes = [
        relation["doc"],
        *(f"{each['name']}: {each['doc']}" for each in relation["columns"] if each["doc"]),
    ]
    return "\n      ".join(
        [f"  [{heading}]" if relation["optional"] else f"  {heading}", *filter(None, notes)]
    )


def _setting(setting: dict[str, Any]) -> tuple[str, str, str]:
    choices = f" ({' | '.join(setting['choices'])})" if setting["choices"] else ""
    return (
        setting["name"],
        "required" if setting["required"] else cell(setting["default"]),
        setting["doc"] + choices,
    )
