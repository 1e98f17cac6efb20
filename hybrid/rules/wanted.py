"""Is a variable wanted? Only if it improves an objective or eases a row that could otherwise break.

Setting all other variables to zero keeps any plan feasible and no worse: a row that cannot break stays
satisfied, and a row that can break loses only terms that pushed against it.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..algebra.conditions import Condition
from ..algebra.expressions import Term
from ..algebra.indices import Index
from ..algebra.symbols import Parameter, Ref, Variable
from ..assembly.columns import Support
from ..assembly.instance import Instance
from .datalog import Rule, needed_for
from .possible import Possible
from .sides import Side, family_of, relaxed


@dataclass(frozen=True)
class Derivation:
    """Rules whose least model gives the support of each family in `goals`. Other families stay whole."""

    rules: list[Rule]
    goals: dict[Variable, Parameter]


def derive(instance: Instance, written: Support) -> Derivation:
    return _Wanted(Possible(instance, written)).derivation()


class _Wanted:
    def __init__(self, possible: Possible) -> None:
        self.possible, self.instance = possible, possible.instance
        reducible = [variable for variable in self.instance.variables if variable in possible.reducible]
        self.goals = {variable: Parameter(f"wanted_{variable.name}", variable.sets) for variable in reducible}
        self.rules: list[Rule] = []

    def derivation(self) -> Derivation:
        for objective in self.instance.question.objectives:
            for term in objective.expression.summands:
                if self._has_goal(term) and -objective.sign in self.instance.effects(term):
                    self._want(term, [], f"{family_of(term).name} can improve {objective.name}")
        for side in self.possible.sides:
            easing = [term for term in side.easing if self._has_goal(term)]
            for at_risk in self._at_risk(side, easing) if easing else ():
                for term in easing:
                    body = [*at_risk, *relaxed(self.instance, side.constraint.where)]
                    self._want(
                        term, body, f"{family_of(term).name} can help to satisfy {side.constraint.name}"
                    )
        rules = needed_for(self.goals.values(), [*self.possible.rules, *self.rules])
        return Derivation(_without_underivable(rules, self.instance), self.goals)

    def _has_goal(self, term: Term) -> bool:
        return term.variable is not None and family_of(term) in self.goals

    def _want(self, term: Term, body: list[Condition], reason: str) -> None:
        assert term.variable is not None
        head = Ref(self.goals[family_of(term)], term.variable.arguments)
        body = [*body, *relaxed(self.instance, (*term.conditions, *term.factors))]
        self.rules += [Rule(head, guarded, reason) for guarded in self.possible.bodies(term.variable, body)]

    def _at_risk(self, side: Side, easing: list[Term]) -> list[list[Condition]]:
        """Conditions for the rows that can break, each over no more indices than its terms bind."""
        where = relaxed(self.instance, side.constraint.where)
        relevant = {index for term in easing for index in term.free()} | {
            i for each in where for i in each.indices()
        }
        heads: dict[tuple[Index, ...], Ref] = {}
        rules = []
        for term in side.breaking:
            body = relaxed(self.instance, (*term.conditions, *term.factors))
            if term.variable is not None and family_of(term) in self.goals:
                body.append(Ref(self.goals[family_of(term)], term.variable.arguments))
            elif term.variable is not None:
                body += self.possible.certain(term.variable)
            if not body:
                return [[]]
            bound = {index for each in body for index in each.indices()}
            indices = tuple(index for index in side.constraint.each if index in bound and index in relevant)
            if indices not in heads:
                name = f"at_risk_{side.name}" + (f"_{len(heads) + 1}" if heads else "")
                heads[indices] = Parameter(name, tuple(index.over for index in indices))[indices]
            body += [each for each in where if set(each.indices()) <= bound]
            rules.append(
                Rule(heads[indices], tuple(body), f"The rows of {side.constraint.name} that can break")
            )
        self.rules += rules
        return [[head] for head in heads.values()]


def _without_underivable(rules: list[Rule], instance: Instance) -> list[Rule]:
    """Drop the rules that rest on a derived predicate for which no rule is left."""
    while True:
        heads = {rule.head.symbol for rule in rules}
        usable = [
            rule
            for rule in rules
            if all(
                symbol in heads
                or symbol in instance.tables
                or isinstance(symbol, Parameter)
                and symbol.source
                for symbol in rule.uses()
            )
        ]
        if len(usable) == len(rules):
            return rules
        rules = usable
