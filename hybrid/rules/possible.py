"""Can a variable be positive? Not if a row bounds it by terms that are all zero or absent from the facts.

The answer for a family is a list of guards, each over as few indices as it needs, so the dense space is never
grounded. Whatever is doubtful is left out of a guard, which can only keep more variables.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

from ..algebra.conditions import Condition, Order
from ..algebra.expressions import Term
from ..algebra.indices import Argument, Index, Position
from ..algebra.sources import Member
from ..algebra.symbols import Absent, Parameter, Ref, Variable
from ..assembly.columns import Support
from ..assembly.instance import Instance
from ..assembly.joins import connected
from .datalog import Rule
from .sides import Side, family_of, informative, is_literal, relaxed, sides_of, starts_at_zero

Body = tuple[Condition, ...]
# A guard holds when any of its bodies does. With none, the family is zero throughout.
Guard = tuple[Body, ...]

_ROUNDS = 3
_MOST_BODIES = 8


class Possible:
    def __init__(self, instance: Instance, written: Support) -> None:
        self.instance, self.sides = instance, sides_of(instance)
        self.rules: list[Rule] = []
        self.reducible = {variable for variable in instance.variables if starts_at_zero(instance, variable)}
        self._predicates: dict[object, Parameter] = {}
        self._given = {variable: self._given_guards(variable, written) for variable in instance.variables}
        self.guards = self._given
        for _ in range(_ROUNDS):
            self.guards = self._next_round()

    def bodies(self, variable: Ref, body: Sequence[Condition]) -> Iterator[Body]:
        """The body joined with each way in which the variable can pass its guards."""
        bodies = [tuple(body)]
        for guard in sorted(self._guards_at(variable), key=len):
            known = {signature(each) for each in body}
            if any(known >= {signature(each) for each in option} for option in guard):
                continue
            options = [
                option for option in guard if not any(signature(opposite(each)) in known for each in option)
            ]
            if len(bodies) * len(options) <= _MOST_BODIES:
                bodies = [(*first, *second) for first, second in itertools.product(bodies, options)]
        return (tuple({signature(each): each for each in found}.values()) for found in bodies)

    def certain(self, variable: Ref) -> list[Condition]:
        """The conditions that hold wherever the variable can be other than zero."""
        return [condition for guard in self._guards_at(variable) if len(guard) == 1 for condition in guard[0]]

    def _guards_at(self, variable: Ref) -> list[Guard]:
        assert isinstance(variable.symbol, Variable)
        names = dict(zip(variable.symbol.indices, variable.arguments, strict=True))
        return [_renamed(guard, names) for guard in self.guards[variable.symbol]]

    def _given_guards(self, variable: Variable, written: Support) -> list[Guard]:
        conditions = relaxed(self.instance, variable.where)
        if variable.name in written.kept:
            kept = self.instance.define(f"keep_{variable.name}", variable.sets, written.kept[variable.name])
            conditions.append(kept[variable.indices])
        if variable.name in written.dropped:
            dropped = self.instance.define(
                f"drop_{variable.name}", variable.sets, written.dropped[variable.name]
            )
            conditions.append(~dropped[variable.indices])
        guards: list[Guard] = [((condition,),) for condition in conditions]
        if variable in self.reducible and variable.upper is not None:
            guards.append(
                tuple(tuple(relaxed(self.instance, term.factors)) for term in variable.upper.summands)
            )
        return guards

    def _next_round(self) -> dict[Variable, list[Guard]]:
        guards = {variable: list(given) for variable, given in self._given.items()}
        for side in self.sides:
            for term in side.breaking:
                if term.variable and term not in side.easing and family_of(term) in self.reducible:
                    guard = self._guard(side, term)
                    guards[family_of(term)] += [] if guard is None else [guard]
        return guards

    def _guard(self, side: Side, term: Term) -> Guard | None:
        """The variable is outside the row, or something in the row makes room for it."""
        assert term.variable is not None
        own = term.variable.indices()
        if len(own) < len(term.variable.arguments) or not all(
            isinstance(a, Index) for a in term.variable.arguments
        ):
            return None
        if not all(self.instance.size(index.over) for index in (*side.constraint.each, *term.summed)):
            return None
        outside = self._outside(side, term, own)
        shared = tuple(index for index in own if index in side.constraint.each)
        rooms = [self._room(side, easing, shared) for easing in side.easing]
        if outside is None or any(room is not None and not room for room in rooms):
            return None
        options = self._united(side, [*(room for room in rooms if room is not None), *outside])
        return _renamed(options, dict(zip(own, family_of(term).indices, strict=True)))

    def _outside(self, side: Side, term: Term, own: tuple[Index, ...]) -> list[Body] | None:
        """The ways in which the variable is in no row of this family; None if they cannot be stated."""
        conditions = informative(self.instance, (*side.constraint.where, *term.conditions, *term.factors))
        ways: list[Body] = []
        for condition in conditions:
            negated = opposite(condition)
            if negated is None or not set(condition.indices()) <= set(own):
                return None
            ways.append((negated,))
        return ways

    def _room(self, side: Side, easing: Term, shared: tuple[Index, ...]) -> Body | None:
        """When this term can ease the row: () if always, None if never."""
        body = relaxed(self.instance, (*easing.conditions, *easing.factors))
        if easing.variable is not None:
            if not all(self._guards_at(easing.variable)):
                return None
            body += self.certain(easing.variable)
        inside = [each for each in body if not isinstance(each, Ref) and set(each.indices()) <= set(shared)]
        groups = connected({signature(each): each for each in body if isinstance(each, Ref)}.values())
        return (*(self._projected(side, [tuple(group)], shared) for group in groups), *inside)

    def _united(self, side: Side, options: list[Body]) -> Guard:
        """Single atoms over the same indices become one predicate, which can then guard other families."""
        alike: dict[frozenset[Index], list[Body]] = {}
        others = []
        for option in options:
            if len(option) == 1 and isinstance(option[0], Ref):
                alike.setdefault(frozenset(option[0].indices()), []).append(option)
            else:
                others.append(option)
        united = [(self._projected(side, group, group[0][0].indices()),) for group in alike.values()]
        return (*united, *others)

    def _projected(self, side: Side, bodies: list[Body], onto: tuple[Index, ...]) -> Condition:
        used = {index for each in bodies[0] for index in each.indices()}
        if len(bodies) == len(bodies[0]) == 1 and used <= set(onto):
            return bodies[0][0]
        indices = tuple(index for index in onto if index in used)
        key = (tuple(map(id, indices)), frozenset(frozenset(map(signature, body)) for body in bodies))
        if key not in self._predicates:
            count = sum(each.name.startswith(f"room_{side.name}") for each in self._predicates.values())
            name = f"room_{side.name}" + (f"_{count + 1}" if count else "")
            self._predicates[key] = Parameter(name, tuple(index.over for index in indices))
            reason = f"Where {side.constraint.name} can leave room for a positive value"
            self.rules += [Rule(self._predicates[key][indices], body, reason) for body in bodies]
        return self._predicates[key][indices]


def opposite(condition: Condition) -> Condition | None:
    return condition.negated() if is_literal(condition) else None


def signature(condition: Condition | None) -> object:
    """Equal for conditions that are spelt alike."""
    if isinstance(condition, Absent):
        return "not", signature(condition.ref)
    if isinstance(condition, Ref):
        return id(condition.symbol), *map(_spelling, condition.arguments)
    if isinstance(condition, Order):
        return _spelling(condition.left), condition.sense, _spelling(condition.right)
    return id(condition)


def _spelling(argument: Argument) -> object:
    return (id(argument.index), argument.shift) if isinstance(argument, Position) else argument


def _renamed(guard: Guard, names: Mapping[Index, Argument]) -> Guard:
    """The guard for other arguments. A condition whose index would become a constant is left out."""
    constant = {index for index, argument in names.items() if not isinstance(argument, Position)}

    def statable(condition: Condition) -> bool:
        atom = condition.ref if isinstance(condition, Absent) else condition
        plain = isinstance(atom, Ref) and all(isinstance(each, Index | Member) for each in atom.arguments)
        return plain or not constant.intersection(condition.indices())

    return tuple(tuple(each.renamed(names) for each in body if statable(each)) for body in guard)
