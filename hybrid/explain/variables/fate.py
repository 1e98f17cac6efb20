"""Follows one variable through the declaration, the rules and the presolve."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...algebra.conditions import Condition
from ...algebra.printing import Text
from ...algebra.sources import Member
from ...algebra.symbols import Parameter, Variable
from ...assembly.columns import label
from ...assembly.instance import Instance
from ...assembly.joins import join
from ...assembly.matrix import Built, build
from ...assembly.tables import Table
from ...pipeline import require_buildable
from ...rules.support import evaluate, written_support
from ...rules.wanted import derive
from ...run.options import RunOptions
from ..entries import atoms_in
from ..findings import Fate, Step
from ..origins import Origins
from ..reduction import presolve_as_asked
from ..selections import locate, members_of, named_by, table_of
from .naming import variable_named
from .presolving import Chain
from .rules import Rules, as_steps, facts_of
from .tracing import Atom

_MOST_STEPS, _MOST_ROWS = 40, 4


def fate_of(instance: Instance, name: str | Sequence[Member], options: RunOptions) -> Fate:
    variable, members = variable_named(instance, name)
    by, steps = _Follower(instance, variable, members, options).follow()
    shown = str(members[0]) if instance.model._file else label(variable.name, members)
    return Fate(shown, variable.doc, by is None, by, steps)


class _Follower:
    def __init__(
        self, instance: Instance, variable: Variable, members: Sequence[Member], options: RunOptions
    ) -> None:
        self.instance, self.variable, self.options = instance, variable, options
        self.origins = Origins(instance)
        self.itself = table_of(instance, variable.sets, [members])
        self.positions = [int(column[0]) for column in self.itself.columns]
        self.chosen = instance.define("chosen", variable.sets, self.itself)[variable.indices]

    def follow(self) -> tuple[str | None, list[Step]]:
        instance, variable, name = self.instance, self.variable, self.variable.name
        if all(each is not variable for each in instance.variables):
            return "declaration", [
                Step(0, f"no row and no objective of {instance.question.name} uses {name}")
            ]
        for condition in variable.where:
            if not join(instance, [self.chosen, condition]).count:
                return "declaration", list(self._condition(condition, "does not hold"))
        written = written_support(instance, self.options.rules)
        rules = Rules(self.origins, written, None)
        for verb, tables, inside in (("keep", written.kept, False), ("drop", written.dropped, True)):
            if name in tables and self._among(tables[name]) == inside:
                return "written rules", _some(rules.trace_written(Atom.at(f"{verb}_{name}", self.positions)))
        support = replace(written, kept=dict(written.kept))
        if self.options.rules in ("all", "auto"):
            rules.derivation = derive(instance, written)
            support.kept |= evaluate(instance, rules.derivation)
            if name in support.kept and not self._among(support.kept[name]):
                return "derived rules", _some(rules.trace_derived(variable, self.positions))
        elif self.options.rules == "none":
            require_buildable(instance, self.options)
        return self._once_built(build(instance, support), rules)

    def _once_built(self, built: Built, rules: Rules) -> tuple[str | None, list[Step]]:
        family = built.families[self.variable.name]
        place = int(locate(self.instance, self.variable.sets, self.itself, family.table)[0])
        if place < 0:
            return "written rules", [
                Step(0, "it equals a variable that is gone, so it is 0"),
                *self._merger(rules),
            ]
        column = int(family.column_of[place])
        if family.leaders[column - family.column_of.min()] != place:
            leader = built.program.column_labels.name(column)
            return "written rules", [
                Step(0, f"it equals {leader}, which stands for it"),
                *self._merger(rules),
            ]
        presolved = presolve_as_asked(built, self.options)
        chain = Chain(self.origins, built, presolved)
        if presolved and (reason := presolved.why_column(column)):
            return reason.pass_name, _some(chain.of_column(column))
        steps = [*self._support(rules), *chain.changes(column)]
        rows = [row for row in chain.rows_of(column) if not (presolved and presolved.why_row(row))]
        steps.append(Step(0, f"it is in {len(rows):,} of the rows that are left"))
        steps += [step for row in rows[:_MOST_ROWS] for step in chain.of_row(row, 1, most_facts=2)]
        if presolved and presolved.reason:
            steps.append(Step(0, f"the presolve stopped early, and no solver ran: {presolved.reason}"))
        return None, steps

    def _support(self, rules: Rules) -> Iterator[Step]:
        name, rules.support_only = self.variable.name, True
        for condition in self.variable.where:
            yield from self._condition(condition, "holds")
        if name in rules.written.kept:
            yield from _some(rules.trace_written(Atom.at(f"keep_{name}", self.positions)))
        if rules.derivation and self.variable in rules.derivation.goals:
            yield from _some(rules.trace_derived(self.variable, self.positions))

    def _merger(self, rules: Rules) -> list[Step]:
        pairs, arity = rules.written.merged[self.variable.name], len(self.positions)
        rules.support_only = True
        atoms = np.column_stack(pairs.columns)
        mine = (atoms[:, :arity] == self.positions).all(axis=1) | (atoms[:, arity:] == self.positions).all(
            axis=1
        )
        return _some(rules.trace_written(Atom.at(f"same_{self.variable.name}", atoms[mine][0].tolist()), 1))

    def _condition(self, condition: Condition, verdict: str) -> Iterator[Step]:
        notation, frame = Text(), join(self.instance, [self.chosen])
        declared = notation.ref(self.variable[self.variable.indices])
        yield Step(0, f"{declared} is declared where {notation.condition(condition)}, which {verdict}")
        for atom in atoms_in([condition]):
            assert isinstance(atom.symbol, Parameter)
            for members in members_of(self.instance, atom.symbol.sets, named_by(self.instance, frame, atom)):
                yield from as_steps(facts_of(self.origins, atom.symbol, members), 1)

    def _among(self, table: Table) -> bool:
        return bool(locate(self.instance, self.variable.sets, self.itself, table)[0] >= 0)


def _some(steps: Iterable[Step]) -> list[Step]:
    found: list[Step] = []
    try:
        found.extend(itertools.islice(steps, _MOST_STEPS + 1))
    except RuntimeError:
        return [*found, Step(0, "the next rule is of a kind that cannot be traced")]
    return [*found[:_MOST_STEPS], Step(found[-1].depth, "and so on")] if found[_MOST_STEPS:] else found
