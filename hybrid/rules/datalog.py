"""Derived rules as data: printed as ASP, and evaluated by clingo or by the builder's joins."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra.conditions import Condition, Order
from ..algebra.indices import Argument, Index, IndexSet, Position
from ..algebra.symbols import Absent, Parameter, Ref, Symbol
from ..assembly.frames import Frame, positions
from ..assembly.instance import Instance
from ..assembly.joins import join
from ..assembly.tables import Table, distinct_table, find
from .grounding import as_facts, consequences


@dataclass(frozen=True, eq=False)
class Rule:
    """Only parameters are ever negated, so a program of these has one least model."""

    head: Ref
    body: tuple[Condition, ...]
    reason: str

    def uses(self) -> list[Symbol]:
        refs = [each.ref if isinstance(each, Absent) else each for each in self.completed_body()]
        return [ref.symbol for ref in refs if isinstance(ref, Ref)]

    def completed_body(self) -> list[Condition]:
        """The body, with the set of every index that no atom binds and of every shifted argument."""
        atoms = [each for each in self.body if isinstance(each, Ref)]
        bound = {argument for atom in atoms for argument in atom.arguments if isinstance(argument, Index)}
        used = dict.fromkeys(index for each in (self.head, *self.body) for index in each.indices())
        shifted = [a for a in self.head.arguments if isinstance(a, Position) and a.shift]
        return [
            *self.body,
            *(index.over.membership[index] for index in used if index not in bound),
            *(a.index.over.membership[a] for a in shifted),
        ]


def needed_for(goals: Iterable[Symbol], rules: Sequence[Rule]) -> list[Rule]:
    wanted, count = set(goals), -1
    while len(wanted) != count:
        count = len(wanted)
        wanted |= {symbol for rule in rules if rule.head.symbol in wanted for symbol in rule.uses()}
    return [rule for rule in rules if rule.head.symbol in wanted]


def inputs_of(rules: Sequence[Rule]) -> list[Symbol]:
    heads = {rule.head.symbol for rule in rules}
    return [
        symbol for symbol in dict.fromkeys(s for rule in rules for s in rule.uses()) if symbol not in heads
    ]


class Notation:
    """Spells rules as ASP, giving each symbol a predicate and each index a variable of its own."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._predicates: dict[Symbol, str] = {}

    def predicate(self, symbol: Symbol) -> str:
        if symbol not in self._predicates:
            self._predicates[symbol] = _unused(
                _identifier(symbol.name, str.lower), [*self._predicates.values(), "not"]
            )
        return self._predicates[symbol]

    def program(self, rules: Sequence[Rule]) -> str:
        lines, reason = [], ""
        for rule in rules:
            lines += [f"\n% {rule.reason}"] if rule.reason != reason else []
            lines.append(self.rule(rule))
            reason = rule.reason
        return "\n".join(lines).strip() + "\n"

    def rule(self, rule: Rule) -> str:
        body = rule.completed_body()
        letters: dict[Index, str] = {}
        for index in dict.fromkeys(index for each in (rule.head, *body) for index in each.indices()):
            letters[index] = _unused(_identifier(index.name, str.upper), letters.values())
        literals = dict.fromkeys(self._literal(each, letters) for each in body)
        return self._literal(rule.head, letters) + (f" :- {', '.join(literals)}." if literals else ".")

    def _literal(self, condition: Condition, letters: dict[Index, str]) -> str:
        if isinstance(condition, Absent):
            return f"not {self._literal(condition.ref, letters)}"
        if isinstance(condition, Order):
            left, right = (self._argument(side, None, letters) for side in (condition.left, condition.right))
            return f"{left} {condition.sense.replace('==', '=')} {right}"
        assert isinstance(condition, Ref)
        pairs = zip(condition.arguments, condition.symbol.sets, strict=True)
        arguments = ",".join(self._argument(argument, over, letters) for argument, over in pairs)
        return self.predicate(condition.symbol) + (f"({arguments})" if arguments else "")

    def _argument(self, argument: Argument, over: IndexSet | None, letters: dict[Index, str]) -> str:
        if isinstance(argument, Position):
            return letters[argument.index] + (f"{argument.shift:+}" if argument.shift else "")
        return str(argument if over is None else self._instance.set(over).find(argument) + 1)


def _identifier(name: str, case: Callable[[str], str]) -> str:
    plain = "".join(letter if letter.isascii() and letter.isalnum() else "_" for letter in name)
    plain = plain if plain[:1].isalpha() else f"x{plain}"
    return case(plain[0]) + plain[1:]


def _unused(name: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    while name in taken:
        name += "'"
    return name


def evaluate_in_clingo(instance: Instance, rules: Sequence[Rule], goals: Sequence[Parameter]) -> None:
    notation = Notation(instance)
    program = notation.program(rules)
    facts = []
    for symbol in inputs_of(rules):
        table = instance.table(symbol)
        facts.append(
            as_facts(notation.predicate(symbol), [column + 1 for column in table.columns], len(table))
        )
    shown = {goal: (notation.predicate(goal), len(goal.sets)) for goal in goals}
    found = consequences(program, "derived rules", "".join(facts), shown.values())
    for goal, signature in shown.items():
        atoms = found[signature] - 1
        instance.tables[goal] = distinct_table(list(atoms.T), instance.sizes(goal.sets), len(atoms))


def evaluate_by_joins(instance: Instance, rules: Sequence[Rule]) -> None:
    """Semi-naive: after its first run, a rule joins only the atoms that are new since its last."""
    heads = dict.fromkeys(rule.head.symbol for rule in rules)
    for head in heads:
        instance.tables[head] = Table.of([np.zeros(0, np.int64) for _ in head.sets], 0)
    seen: dict[Rule, dict[Symbol, int]] = {}
    growing = True
    while growing:
        growing = False
        for rule in rules:
            recursive = [
                at for at, each in enumerate(rule.body) if isinstance(each, Ref) and each.symbol in heads
            ]
            before, seen[rule] = seen.get(rule), {head: len(instance.tables[head]) for head in heads}
            bodies = (
                [rule.body]
                if before is None
                else [_with_news(instance, rule, at, before) for at in recursive]
            )
            for body in filter(lambda body: body is not None, bodies):
                shifted = [
                    a.index.over.membership[a]
                    for a in rule.head.arguments
                    if isinstance(a, Position) and a.shift
                ]
                growing |= _add(
                    instance, rule.head, join(instance, [*(body or ()), *shifted], rule.head.indices())
                )


def _with_news(
    instance: Instance, rule: Rule, at: int, before: dict[Symbol, int]
) -> tuple[Condition, ...] | None:
    atom = rule.body[at]
    assert isinstance(atom, Ref)
    table = instance.tables[atom.symbol]
    if len(table) == before[atom.symbol]:
        return None
    news = Table(
        tuple(column[before[atom.symbol] :] for column in table.columns), table.values[before[atom.symbol] :]
    )
    relation = instance.define(atom.symbol.name, atom.symbol.sets, news)
    return (*rule.body[:at], Ref(relation, atom.arguments), *rule.body[at + 1 :])


def _add(instance: Instance, head: Ref, frame: Frame) -> bool:
    known, sizes = instance.tables[head.symbol], instance.sizes(head.symbol.sets)
    columns = [
        positions(instance, frame, *pair) for pair in zip(head.arguments, head.symbol.sets, strict=True)
    ]
    derived = distinct_table(columns, sizes, frame.count)
    fresh = derived.take(
        np.flatnonzero(find(derived.columns, known.columns, sizes, len(derived), len(known)) < 0)
    )
    if len(fresh):
        merged = [np.concatenate(pair) for pair in zip(known.columns, fresh.columns, strict=True)]
        instance.tables[head.symbol] = Table.of(merged, len(known) + len(fresh))
    return bool(len(fresh))
