"""Plans: read from the variables, and checked. A model without a kit gets both from its declaration."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Sequence
from textwrap import shorten
from typing import Any

import numpy as np

from ..facts import Column, Facts, Integer, Name, Number, Relation, Schema
from ..presolve.program import Floats
from ..presolve.tolerances import CHECK, ROUNDING
from .algebra.indices import Index
from .algebra.printing import Text
from .algebra.statements import Question
from .algebra.symbols import Variable
from .assembly.auxiliary import completed
from .assembly.columns import Support, label, members_at
from .assembly.instance import Instance
from .assembly.joins import select
from .assembly.lazy import LazyRows
from .assembly.matrix import Built, build
from .assembly.tables import Table
from .kit import Plan, Values, Verdict
from .model import Model

_MOST_VIOLATIONS = 50


def solution_schema(model: Model) -> Schema:
    """A relation for each family of variables, or the model's own shape and the families added since."""
    own = model.kit.solution
    known = model._known_to("solution").variables if own else ()
    added = [_relation(variable) for name, variable in model._variables.items() if name not in known]
    return own if own and not added else Schema([*(own.relations if own else ()), *added])


def key_columns(variable: Variable) -> list[str]:
    return index_columns(variable.indices, ["value"])


def index_columns(indices: Sequence[Index], taken: Sequence[str]) -> list[str]:
    """Named after the sets or, where that is ambiguous, after the letters."""
    uses = Counter([*(index.over.name for index in indices), *taken])
    return [i.over.name if uses[i.over.name] == 1 else f"{i.over.name}_{i.name}" for i in indices]


def _has_value(variable: Variable) -> bool:
    return variable.kind != "binary" or variable.keep_zeros or not variable.indices


def _relation(variable: Variable) -> Relation:
    keys = key_columns(variable)
    columns: list[Column] = [
        Integer(k) if i.over.counted else Name(k) for k, i in zip(keys, variable.indices, strict=True)
    ]
    columns += [Number("value")] if _has_value(variable) else []
    return Relation(variable.output, columns, key=keys or ["value"], optional=True)


def extract_plan(instance: Instance, values: Values) -> Plan:
    model = instance.model
    if model.kit.extract:
        return model.kit.extract(instance.facts, instance.question.name, values)
    return plain_plan(instance, values)


def plain_plan(instance: Instance, values: Values) -> Plan:
    """A relation for each family of variables."""
    plan = {}
    for variable in instance.model._variables.values():
        columns = [*key_columns(variable), *(["value"] if _has_value(variable) else [])]
        rows = (_zeros(instance, variable) | dict(values[variable.name])).items()
        plan[variable.output] = [
            dict(zip(columns, (*members, value), strict=False)) for members, value in rows
        ]
    return plan


def _zeros(instance: Instance, variable: Variable) -> dict[tuple[Any, ...], float]:
    """Every variable of a family that keeps its zeros, also those that the rules did without."""
    if not variable.keep_zeros:
        return {}
    table = select(instance, variable.indices, variable.where)
    return {members_at(instance, variable.sets, table, row): 0 for row in range(len(table))}


def check_plan(model: Model, facts: Facts, question: Question, plan: Plan) -> Verdict:
    if model.kit.check:
        return model.kit.check(facts, question.name, plan)
    return check_against_rows(Instance(model, facts, question), plan)


def check_against_rows(instance: Instance, plan: Plan) -> Verdict:
    """Check every row of the full form. Only those that the plan's non-zero variables can break are built."""
    from .rules.sides import starts_at_zero

    violations: list[str] = []
    # A variable that the question does not mention is held to its bounds all the same.
    listed = [each for each in instance.model._variables.values() if plan.get(each.output)]
    instance = copy.copy(instance)
    instance.variables = tuple(dict.fromkeys([*instance.variables, *listed]))
    declared = [each for each in instance.variables if each.source is None]
    given = {each.name: _given(instance, each, plan.get(each.output, []), violations) for each in declared}
    kept = {each.name: _table(each, given[each.name]) for each in declared if starts_at_zero(instance, each)}
    built = build(instance, Support(kept=kept))
    point, program = _point(built, given, violations), built.program.with_room_for_rounding()
    outside = np.maximum(program.lower - point, point - program.upper) > CHECK + ROUNDING * np.abs(point)
    for column in np.flatnonzero(
        outside | (program.integer & (np.abs(point - np.rint(point)) > CHECK))
    ).tolist():
        kind = "a whole number " if program.integer[column] else ""
        violations.append(
            f"{program.column_labels.name(column)} is {point[column]:g} and must be {kind}"
            f"from {program.lower[column]:g} to {program.upper[column]:g}."
        )
    activity = program.matrix @ point
    for row in program.broken_rows(point, CHECK)[:_MOST_VIOLATIONS].tolist():
        excess = max(activity[row] - program.row_upper[row], program.row_lower[row] - activity[row])
        violations.append(f"{program.row_labels.name(row)} is broken by {excess:g}.")
    for function, stated, rows in LazyRows(
        built, lambda point: plain_plan(instance, built.values(point))
    ).rows_for(point):
        for row in rows.broken_rows(point, CHECK)[:_MOST_VIOLATIONS].tolist():
            violations.append(
                f"{function.name} is broken: {shorten(Text().condition(stated[row]), 200, placeholder=' …')}"
            )
    pairs = zip(instance.question.objectives, built.objectives, strict=True)
    scores = tuple(objective.sign * (float(cost @ point) + offset) for objective, (cost, offset) in pairs)
    return Verdict(violations, scores if len(scores) > 1 else scores[0] if scores else None)


def point_of_plan(built: Built, plan: Plan, violations: list[str]) -> Floats:
    declared = [each for each in built.instance.variables if each.source is None]
    given = {
        each.name: _given(built.instance, each, plan.get(each.output, []), violations) for each in declared
    }
    return _point(built, given, violations)


def _given(
    instance: Instance, variable: Variable, rows: list[dict[str, Any]], violations: list[str]
) -> dict[tuple[int, ...], float]:
    """The plan's values by position."""
    sets, keys, values = [instance.set(over) for over in variable.sets], key_columns(variable), {}
    for row in rows:
        members = [row[key] for key in keys]
        places = tuple(each.find(member) for each, member in zip(sets, members, strict=True))
        if -1 not in places:
            values[places] = row.get("value", 1)
        else:
            violations.append(f"{label(variable.name, members)} names something that is not in the facts.")
    return values


def _table(variable: Variable, values: dict[tuple[int, ...], float]) -> Table:
    return Table.of(
        list(np.array(list(values), np.int64).reshape(len(values), len(variable.sets)).T), len(values)
    )


def _point(built: Built, given: dict[str, dict[tuple[int, ...], float]], violations: list[str]) -> Floats:
    point = np.zeros(built.program.variables)
    for name in given:
        family = built.families[name]
        column_of = family.columns_by_place()
        for places, value in given[name].items():
            if places in column_of:
                point[column_of[places]] = value
            elif value:
                members = [
                    built.instance.members(over)[at]
                    for over, at in zip(family.variable.sets, places, strict=True)
                ]
                violations.append(f"{label(name, members)} is not a variable of the model.")
    # Integers are rounded first, so that no fraction of one lets a unit through a big-M row.
    whole = built.program.integer & (np.abs(point - np.rint(point)) <= CHECK)
    return completed(built, np.where(whole, np.rint(point), point))
