"""Turns offsets, windows and alternatives into relations, so that a join costs what it finds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from .conditions import AllOf, AnyOf, Comparison, Condition, Order
from .expressions import Expression, Term
from .indices import Argument, Index, Position
from .sources import Derived
from .symbols import Formula, Parameter, Ref, Variable, derived

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}


@dataclass(frozen=True, eq=False)
class Limit:
    """A condition, solved for one index: `scale` at that index, `sense`, `bound`."""

    condition: Condition
    scale: Ref
    sense: str
    bound: Expression

    @property
    def anchors(self) -> frozenset[Index]:
        """The other indices of the same set that the bound moves with."""
        return frozenset(each for each in self.bound.free() if each.over is self.scale.symbol.sets[0])

    @property
    def wraps(self) -> bool:
        (over,) = self.scale.symbol.sets
        return over.cyclic and bool(self.anchors) and (over.counted or self.scale.symbol is over.ranks)


@dataclass(frozen=True, eq=False)
class Window(Derived):
    """For each choice of the other indices that meets `within`, the run of the last between its limits."""

    onto: tuple[Index, ...]
    limits: tuple[Limit, ...]
    within: tuple[Condition, ...]
    # For a subscript, which unlike a comparison must come out at a member.
    subscript: Ref | None = None

    @property
    def shown(self) -> Condition:
        return AllOf(tuple(limit.condition for limit in self.limits))

    def atoms(self) -> Iterator[Ref]:
        return self.shown.atoms()


def joinable(conditions: Iterable[Condition], context: Sequence[Condition] = ()) -> tuple[Condition, ...]:
    """The same conditions, with a relation for each window and union. `context` is known to hold as well."""
    left = [_united(each) if isinstance(each, AnyOf) else each for each in conditions]
    comparing = [each for each in left if isinstance(each, Order | Comparison)]
    if len(comparing) < 2 and not any(each.sense == "==" for each in comparing):
        return tuple(left)
    for index in dict.fromkeys(index for each in comparing for index in each.indices()):
        limits = _enclosing(index, left)
        # A relation over all the window's indices gives the choices by itself.
        needed = {each for limit in limits for each in limit.condition.indices()}
        given = any(isinstance(each, Ref) and each.plain and set(each.indices()) >= needed for each in left)
        if limits and (index.over.cyclic or not given):
            left = [each for each in left if all(each is not limit.condition for limit in limits)]
            left.append(_window(index, limits, (*left, *context)))
    return tuple(left)


def with_plain_subscripts(term: Term, context: Sequence[Condition]) -> Term:
    """x[t - lead] becomes the sum of x[t'] over the one t' that equals t - lead."""
    variable = term.variable
    if variable is not None and not variable.plain:
        family = variable.symbol
        assert isinstance(family, Variable)
        pairs = zip(family.indices, variable.arguments, strict=True)
        names: dict[Index, Argument] = {own: given for own, given in pairs if isinstance(given, Index)}
        exists = [each.renamed(names) for each in family.where if names.keys() >= set(each.indices())]
        known = (*term.conditions, *term.factors, *context, *exists)
        arguments = list(variable.arguments)
        for at, argument in enumerate(arguments):
            if isinstance(argument, Position) and not argument.plain:
                arguments[at] = index = Index(f"{argument.index.name}'", argument.index.over)
                limits = list(_limits(index, [Order(index, "==", argument)]))
                link = _window(index, limits, known, variable)
                term = replace(term, summed=(*term.summed, index), conditions=(*term.conditions, link))
        term = replace(term, variable=Ref(family, tuple(arguments), variable.place))
    return replace(term, conditions=joinable(term.conditions, (*term.factors, *context)))


def _united(either: AnyOf) -> Condition:
    """Where every option rests on a relation over all the indices, their union is as sparse as they are."""
    onto = either.indices()
    for option in either.conditions:
        if not any(isinstance(each, Ref) and set(each.indices()) >= set(onto) for each in option.parts()):
            return either
    return derived(
        "either", Formula(onto, tuple(Term(conditions=o.parts()) for o in either.conditions), either)
    )


def _limits(index: Index, conditions: Iterable[Condition]) -> Iterator[Limit]:
    for condition in conditions:
        if not isinstance(condition, Order | Comparison) or condition.sense == "!=":
            continue
        terms = condition.difference()
        own = [term for term in terms if index in set(term.free())]
        if len(own) != 1 or len(own[0].pieces()) != 1 or not own[0].factors:
            continue
        (scale,), number = own[0].factors, own[0].number
        if (
            isinstance(scale.symbol, Parameter)
            and scale.symbol.gives in ("rank", "value")
            and scale.arguments[0] is index
        ):
            rest = Expression(tuple(term for term in terms if term is not own[0])) * (-1 / number)
            if rest.free():
                yield Limit(
                    condition, scale, condition.sense if number > 0 else _MIRRORED[condition.sense], rest
                )


def _enclosing(index: Index, conditions: Sequence[Condition]) -> list[Limit]:
    """Limits from both sides, from one anchor: i < j < k is no window."""
    groups: dict[object, list[Limit]] = {}
    for limit in _limits(index, conditions):
        groups.setdefault((limit.anchors, limit.wraps), []).append(limit)
    for limits in groups.values():
        sides = {limit.sense[0] for limit in limits}
        if sides >= {"<", ">"}:
            return [limit for limit in limits if limit.sense != "=="]
        for limit in limits:
            if limit.sense == "==" and (isinstance(limit.condition, Order) or limit.bound.summands[1:]):
                return [limit]
    return []


def _window(
    index: Index, limits: Sequence[Limit], known: Sequence[Condition], subscript: Ref | None = None
) -> Ref:
    others = tuple(dict.fromkeys(each for limit in limits for each in limit.bound.free()))
    within = tuple(
        each
        for each in known
        if isinstance(each, Ref) and isinstance(each.symbol, Parameter) and set(each.indices()) <= set(others)
    )
    return derived(f"{index.over.name}_window", Window((*others, index), tuple(limits), within, subscript))
