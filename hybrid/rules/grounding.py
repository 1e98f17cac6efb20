"""Runs a stratified program in clingo. Members are passed as their ranks, so no name can pass for code."""

from __future__ import annotations

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import clingo
import numpy as np
from clingo.control import BackendType

from ...facts import DataError, Place, Problem
from ...presolve.program import Ints

Signature = tuple[str, int]
_SHOWN = re.compile(r"^4 \d+ ([\w']+)(?:\((.*)\))? (0|\d+ -?\d+)$", re.MULTILINE)
_MESSAGE = re.compile(r"<(?:block|string)>:(\d+):[\d:-]+ (?:error: )?")


def as_facts(predicate: str, columns: Sequence[Ints], count: int) -> str:
    if not columns:
        return f"{predicate}.\n" * count
    line = f"{predicate}({','.join(['%d'] * len(columns))}).\n"
    return (line * count) % tuple(np.column_stack(columns).ravel().tolist())


def signatures(rules: str, file: str) -> set[Signature]:
    """Every predicate that the rules mention."""
    control = _ground(rules, file, "", None)
    return {(name, arity) for name, arity, _ in control.symbolic_atoms.signatures}


def consequences(rules: str, file: str, facts: str, shown: Iterable[Signature]) -> dict[Signature, Ints]:
    """The atoms of each shown predicate, as a matrix of their arguments."""
    shown = list(shown)
    directives = "#show.\n" + "".join(f"#show {name}/{arity}.\n" for name, arity in shown)
    with tempfile.TemporaryDirectory() as folder:
        # Reading clingo's own output is ten times faster than asking it for each atom.
        output = Path(folder) / "ground.aspif"
        control = _ground(rules, file, facts + directives, output)
        control.solve()
        del control
        text = output.read_text()
    found: dict[Signature, list[str]] = defaultdict(list)
    for name, arguments, condition in _SHOWN.findall(text):
        if condition != "0":
            cause = f"The rules leave {name}({arguments}) undecided."
            raise DataError([Problem(cause, "Use no choices and no recursion through 'not'.", Place(file))])
        found[name, arguments.count(",") + bool(arguments)].append(arguments)
    return {signature: _matrix(signature, found[signature], file) for signature in shown}


def _matrix(signature: Signature, atoms: list[str], file: str) -> Ints:
    try:
        numbers = ",".join(atoms).split(",") if atoms and signature[1] else []
        return np.array(list(map(int, numbers)), np.int64).reshape(len(atoms), signature[1])
    except ValueError:
        cause = f"An argument of {signature[0]} is not a whole number."
        raise DataError([Problem(cause, "Members are numbered from 1 in the rules.", Place(file))]) from None


def _ground(rules: str, file: str, facts: str, output: Path | None) -> clingo.Control:
    messages: list[str] = []
    control = clingo.Control(["--warn=none"], logger=lambda code, message: messages.append(message))
    if output is not None:
        control.register_backend(BackendType.Aspif, str(output), replace=True)
    try:
        # clingo can abort on text that is not ASCII, even in a comment.
        control.add("base", [], rules.encode("ascii", "replace").decode())
        control.add("base", [], facts)
        control.ground([("base", [])])
    except RuntimeError as error:
        problems = [_problem(message, file) for message in messages or [str(error)]]
        raise DataError(problems) from None
    return control


def _problem(message: str, file: str) -> Problem:
    located = _MESSAGE.match(message)
    cause = " ".join(_MESSAGE.sub("", message).split())
    return Problem(
        f"clingo: {cause}.", "Correct the rule.", Place(file, int(located[1]) if located else None)
    )
