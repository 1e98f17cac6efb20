"""Prints the public names with their arguments, and the commands with their flags, as JSON."""

import importlib
import inspect
import json

import click

from factmip.cli.main import COMMANDS


def arguments(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [each.name for each in parameters if each.kind != each.VAR_KEYWORD and each.name[0] != "_"]


def interface():
    found = {}
    for package in ("facts", "presolve", "hybrid", "report", "models", "bench"):
        module = importlib.import_module(f"factmip.{package}")
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{package}.{name}"] = arguments(thing) if inspect.isfunction(thing) else []
            for part, member in inspect.getmembers(thing) if inspect.isclass(thing) else ():
                if part[0] != "_" and (inspect.isfunction(member) or isinstance(member, property)):
                    found[f"{package}.{name}.{part}"] = arguments(member)
    for name in COMMANDS:
        command = importlib.import_module(f"factmip.cli.{name}").command
        for part, each in command.commands.items() if isinstance(command, click.Group) else [("", command)]:
            found[f"factmip {name} {part}".strip()] = [
                flag for p in each.params for flag in p.opts + p.secondary_opts
            ]
    return found


if __name__ == "__main__":
    print(
        "{\n"
        + ",\n".join(f"{json.dumps(name)}: {json.dumps(each)}" for name, each in interface().items())
        + "\n}"
    )
