"""How the rows of a plan follow from the variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...facts import DataError, Problem, Relation, suggest
from ..algebra.expressions import Algebra
from ..algebra.indices import Index
from ..algebra.sources import Member
from ..algebra.symbols import Variable
from ..assembly.instance import Instance
from ..kit import Plan
from ..model import Model
from ..plans import key_columns, solution_schema

Entries = dict[tuple[Member, ...], float]


@dataclass(frozen=True)
class Link:
    """The plan has a row where `expression` is 1. With a `value` column, it is a variable that fills it."""

    relation: str
    expression: Algebra
    columns: Mapping[str, Index]
    value: str = ""
    # For a column of labels that the plan makes up: the label of each member, in order.
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def indices(self) -> tuple[Index, ...]:
        return tuple(self.columns.values())

    def entries(self, instance: Instance, plan: Plan) -> tuple[Entries, list[Problem]]:
        """The plan's rows by their members, and a problem for each row that names no member."""
        known = {}
        for column, index in self.columns.items():
            members = instance.members(index.over)
            known[column] = dict(zip(map(str, self.labels.get(column, members)), members, strict=False))
        entries, strangers = {}, []
        for row in plan.get(self.relation, []):
            if unknown := [column for column in known if str(row[column]) not in known[column]]:
                name = str(row[unknown[0]])
                strangers.append(
                    Problem(
                        f"The row {row_name(self.relation, row)} names the {unknown[0]} '{name}', "
                        f"which is not in the facts.{suggest(name, known[unknown[0]])}",
                        "Correct the row, or leave it out.",
                    )
                )
            else:
                key = tuple(known[column][str(row[column])] for column in known)
                entries[key] = row[self.value] if self.value else 1
        return entries, strangers


def row_name(relation: str, row: Mapping[str, Any]) -> str:
    return f"{relation}({', '.join(map(str, row.values()))})"


def evident_links(model: Model) -> Iterator[Link]:
    """For each relation with just the columns of the family that it is named after, or of only one family."""
    for relation in solution_schema(model).relations:
        named = [each for each in model._variables.values() if each.output == relation.name]
        fitting = [link for each in named or model._variables.values() if (link := _link(relation, each))]
        if len(fitting) == 1:
            yield fitting[0]


def _link(relation: Relation, variable: Variable) -> Link | None:
    keys = key_columns(variable)
    others = [name for name in relation.column_names if name not in keys]
    if not set(keys) <= set(relation.column_names) or len(others) > 1:
        return None
    if not others and variable.kind != "binary" or others and relation[others[0]].sql_type == "TEXT":
        return None
    columns = dict(zip(keys, variable.indices, strict=True))
    return Link(relation.name, variable[variable.indices], columns, "".join(others))


def unlinked(model: Model, relation: str) -> DataError:
    return DataError(
        f"Model {model.name} does not say how the rows of '{relation}' follow from its variables.",
        f"Give a variable output='{relation}' and name its sets as the columns, or use equip(restate=…).",
    )
