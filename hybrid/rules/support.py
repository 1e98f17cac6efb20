"""The support of the reduced form: the model's own rules first, then those derived from its algebra."""

from __future__ import annotations

import numpy as np

from ..assembly.columns import Support
from ..assembly.instance import Instance
from ..assembly.tables import Table
from .datalog import Notation, evaluate_by_joins, evaluate_in_clingo, inputs_of
from .wanted import Derivation, derive
from .written import run_written

# Beyond this many input facts, handing them to clingo as text costs more than the joins do.
CLINGO_FACTS = 2_000


def find_support(instance: Instance, rules: str, hurried: bool = False) -> Support:
    """`rules` is all, auto (derived alone), written or none. In a hurry, joins do clingo's work."""
    support = written_support(instance, rules)
    if rules in ("all", "auto") and not instance.has_unseen_rows:
        support.kept |= evaluate(instance, derive(instance, support), hurried)
    return support


def written_support(instance: Instance, rules: str) -> Support:
    path = instance.model.kit.rules
    return run_written(instance, path) if path and rules in ("all", "written") else Support()


def evaluate(instance: Instance, derivation: Derivation, hurried: bool = False) -> dict[str, Table]:
    for goal in derivation.goals.values():
        instance.tables[goal] = Table.of([np.zeros(0, np.int64) for _ in goal.sets], 0)
    if (
        not hurried
        and sum(len(instance.table(symbol)) for symbol in inputs_of(derivation.rules)) <= CLINGO_FACTS
    ):
        evaluate_in_clingo(instance, derivation.rules, list(derivation.goals.values()))
    else:
        evaluate_by_joins(instance, derivation.rules)
    return {variable.name: instance.tables[goal] for variable, goal in derivation.goals.items()}


def derived_program(instance: Instance, rules: str) -> str:
    """The derived rules as ASP, for a reader."""
    derivation = derive(instance, written_support(instance, rules))
    derivable = {rule.head.symbol for rule in derivation.rules}
    notes = [
        f"% {variable.name} is kept whole: its lower bound is not 0.\n"
        if variable not in derivation.goals
        else f"% {variable.name} is never wanted.\n"
        for variable in instance.variables
        if derivation.goals.get(variable) not in derivable
    ]
    return "".join(notes) + Notation(instance).program(derivation.rules)
