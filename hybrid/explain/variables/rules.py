"""Tracers for a model's own rules and for those derived from its algebra, which end at the facts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ...algebra.indices import IndexSet
from ...algebra.sources import Member
from ...algebra.symbols import Parameter, Symbol, Variable
from ...assembly.columns import Support, label
from ...assembly.tables import Table
from ...rules.datalog import Notation, inputs_of
from ...rules.grounding import Signature, as_facts, signatures
from ...rules.sides import sides_of
from ...rules.wanted import Derivation
from ...rules.written import input_facts, read_rules
from ..entries import behind_rows
from ..evidence import entry_facts, lack, value_at
from ..findings import Fact, Step
from ..origins import Origins
from ..selections import members_of, rows_with, selected
from .tracing import Atom, Tracer


def as_steps(facts: Iterable[Fact], depth: int) -> Iterator[Step]:
    return (Step(depth, fact.text, fact.file, fact.line) for fact in facts)


class Rules:
    def __init__(self, origins: Origins, written: Support, derivation: Derivation | None) -> None:
        self.origins, self.instance = origins, origins.instance
        self.written, self.derivation = written, derivation
        # For a variable that is kept or merged, only the facts that support this are of interest.
        self.support_only = False
        self._notation = Notation(self.instance)

    def trace_written(self, atom: Atom, depth: int = 0) -> Iterator[Step]:
        return self._own.trace(atom, depth)

    def trace_derived(self, variable: Variable, positions: Sequence[int]) -> Iterator[Step]:
        assert self.derivation is not None
        goal = self.derivation.goals[variable]
        if any(rule.head.symbol is goal for rule in self.derivation.rules):
            return self._derived.trace(Atom.at(self._notation.predicate(goal), positions))
        return self._never_wanted(variable, positions)

    def _never_wanted(self, variable: Variable, positions: Sequence[int]) -> Iterator[Step]:
        """With no rule to trace, the rows that hold the variable down say what they lack."""
        instance, itself = self.instance, Table.of([np.array([at]) for at in positions], 1)
        yield Step(0, f"no {variable.name} can be positive and also help an objective or a row")
        against = {
            side.constraint.name: rows_with(instance, side.constraint, {variable.name: itself})
            for side in sides_of(instance)
            if any(term.variable and term.variable.symbol is variable for term in side.breaking)
        }
        first = {name: rows.take(np.arange(1)) for name, rows in against.items() if len(rows)}
        for constraint, row in selected(instance, first):
            name = label(constraint.name, members_of(instance, row.symbol.sets, first[constraint.name])[0])
            yield Step(1, f"{name} holds it down{': ' if constraint.doc else ''}{constraint.doc}")
            for each in behind_rows(instance, constraint, row):
                if each.role == "missing":
                    lacking = members_of(instance, each.parameter.sets, each.table)
                    yield from as_steps(lack(self.origins, each.parameter, lacking), 2)

    @cached_property
    def _own(self) -> Tracer:
        model, path = self.instance.model, self.instance.model.kit.rules
        assert path is not None
        program = read_rules(path)
        inputs: dict[Signature, Symbol] = {(over.name, 1): over.membership for over in model._sets}
        for each in model._parameters.values():
            inputs |= {(each.name, len(each.sets) + valued): each for valued in (0, 1)}
        known = {signature: symbol.sets for signature, symbol in inputs.items()}
        for name, family in model._variables.items():
            for verb, sets in (("keep", family.sets), ("drop", family.sets), ("same", family.sets * 2)):
                known[f"{verb}_{name}", len(sets)] = sets
        return Tracer(
            self.instance,
            program,
            input_facts(self.instance, signatures(program, str(path)), path),
            known,
            lambda atom, holds, depth: self._given(inputs.get(atom.signature), self._own, atom, holds, depth),
            lambda depth, text, line: Step(depth, text, str(path), line),
            lambda negated: not (negated and self.support_only),
        )

    @cached_property
    def _derived(self) -> Tracer:
        assert self.derivation is not None
        rules, predicate = self.derivation.rules, self._notation.predicate
        symbols = {
            (predicate(each), len(each.sets)): each for r in rules for each in (r.head.symbol, *r.uses())
        }
        tables = {predicate(symbol): self.instance.table(symbol) for symbol in inputs_of(rules)}
        return Tracer(
            self.instance,
            "\n".join(map(self._notation.rule, rules)),
            "".join(
                as_facts(name, [c + 1 for c in table.columns], len(table)) for name, table in tables.items()
            ),
            {signature: symbol.sets for signature, symbol in symbols.items()},
            lambda atom, holds, depth: self._given(
                symbols[atom.signature], self._derived, atom, holds, depth
            ),
            lambda depth, text, line: Step(depth, f"{text} (rule: {rules[line - 1].reason})"),
            lambda negated: False,
        )

    def _given(
        self, symbol: Symbol | None, tracer: Tracer, atom: Atom, holds: bool, depth: int
    ) -> Iterator[Step]:
        if not isinstance(symbol, Parameter):
            asked = atom.predicate == "question"
            yield Step(
                depth,
                f"the question is {self.instance.question.name}"
                if asked
                else f"nothing gives {atom.predicate}",
            )
        elif symbol.source is None:
            yield from self.trace_written(atom, depth)
        elif isinstance(symbol.source, IndexSet):
            yield from () if holds else [Step(depth, f"there is no {symbol.name} {tracer.members(atom)[0]}")]
        else:
            given = tracer.members(atom)[: len(symbol.sets)]
            yield from as_steps(
                facts_of(self.origins, symbol, ["any" if m is None else m for m in given]), depth
            )


def facts_of(origins: Origins, parameter: Parameter, members: Sequence[Member]) -> Iterator[Fact]:
    """The facts that give the entry, or that it lacks."""
    if value_at(origins, parameter, members):
        return entry_facts(origins, parameter, members)
    return lack(origins, parameter, [members])
