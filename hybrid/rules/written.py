"""A model's own rules.lp: the facts that it gets, and the support that it gives back."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ...facts import DataError, Place, Problem, suggest
from ...presolve.program import Ints
from ..algebra.indices import IndexSet
from ..assembly.columns import Support
from ..assembly.instance import Instance
from ..assembly.tables import Table, distinct_table
from .grounding import Signature, as_facts, consequences, signatures

_LARGEST_INTEGER = 2**31 - 1
_VERBS = {"keep": "kept", "drop": "dropped", "same": "merged", "skip": "skipped", "add": "added"}


def run_written(instance: Instance, path: Path) -> Support:
    rules = read_rules(path)
    mentioned = signatures(rules, str(path))
    outputs = {each: _target(instance, each, path) for each in sorted(mentioned) if _verb(each[0])}
    found = consequences(rules, str(path), input_facts(instance, mentioned, path), outputs)
    support = Support()
    for (name, arity), sets in outputs.items():
        verb, _, family = name.partition("_")
        getattr(support, _VERBS[verb])[family] = _inside(instance, sets, found[name, arity] - 1)
    return support


def read_rules(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise DataError(
            [Problem(f"Cannot read the rules: {error.strerror}.", "Check the path.", Place(str(path)))]
        ) from None


def input_facts(instance: Instance, mentioned: set[Signature], path: Path) -> str:
    """The sets and parameters that the rules mention. With one more argument, a parameter gives its value."""
    facts = (
        [f"question({instance.question.name}).\n"]
        if re.fullmatch(r"[a-z]\w*", instance.question.name)
        else []
    )
    inputs = [*(over.membership for over in instance.model._sets), *instance.model._parameters.values()]
    for parameter in inputs:
        for valued in (False, True) if not isinstance(parameter.source, IndexSet) else (False,):
            if (parameter.name, len(parameter.sets) + valued) in mentioned:
                table = instance.table(parameter)
                columns = [column + 1 for column in table.columns]
                columns += [_whole(parameter.name, table, path)] if valued else []
                facts.append(as_facts(parameter.name, columns, len(table)))
    return "".join(facts)


def _whole(name: str, table: Table, path: Path) -> Ints:
    if (table.values != np.rint(table.values)).any() or (np.abs(table.values) > _LARGEST_INTEGER).any():
        cause = f"The rules read the values of {name}, which are not all 32-bit integers."
        raise DataError(
            [Problem(cause, "Compare them in a parameter and use its outcome.", Place(str(path)))]
        )
    return table.values.astype(np.int64)


def _verb(predicate: str) -> str:
    verb, _, family = predicate.partition("_")
    return verb if family and verb in _VERBS else ""


def _target(instance: Instance, signature: Signature, path: Path) -> tuple[IndexSet, ...]:
    verb, _, family = signature[0].partition("_")
    if verb in ("skip", "add"):
        rows = instance.model._constraints if verb == "skip" else instance.model._implied
        known = {name: tuple(i.over for i in each.each) for name, each in rows.items()}
    else:
        known = {
            name: each.sets * (2 if verb == "same" else 1) for name, each in instance.model._variables.items()
        }
    if family not in known:
        cause = f"{signature[0]} names no family of the model.{suggest(family, known)}"
        raise DataError([Problem(cause, f"Use one of {', '.join(known)}.", Place(str(path)))])
    if len(known[family]) != signature[1]:
        cause = f"{signature[0]} has {signature[1]} arguments."
        raise DataError([Problem(cause, f"Give it {len(known[family])}.", Place(str(path)))])
    return known[family]


def _inside(instance: Instance, sets: tuple[IndexSet, ...], atoms: Ints) -> Table:
    sizes = instance.sizes(sets)
    atoms = atoms[((atoms >= 0) & (atoms < np.array(sizes, np.int64))).all(axis=1)]
    return distinct_table(list(atoms.T), sizes, len(atoms))
