"""Sum, Exists, Max, Min and Piecewise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..errors import caller_place, mistake
from .conditions import Condition, Order, conditions_of
from .expressions import Algebra, Expression, Operand, Term, is_data, terms_of
from .indices import Index, IndexSet, scope_of
from .sources import Derived, Given
from .symbols import Formula, Ref, Tuples, derived, extreme, without_sums

Indices = Index | Tuples | Iterable[Index | Tuples]


@dataclass(frozen=True, eq=False)
class Projection(Derived):
    """The choices of some indices for which the conditions can be met."""

    onto: tuple[Index, ...]
    conditions: tuple[Condition, ...]

    def atoms(self) -> Iterator[Ref]:
        return (atom for each in self.conditions for atom in each.atoms())


@dataclass(frozen=True, eq=False)
class Curve(Formula):
    """A piecewise-linear function of `argument`, with a point (x, y) for each `step` that is `given`."""

    argument: Expression = Expression(())
    points: tuple[Ref, ...] = ()
    written: tuple[tuple[Expression, Expression], ...] = ()

    @property
    def step(self) -> Index:
        return self.points[0].indices()[-1]

    def at(self, steps: int) -> tuple[Ref, ...]:
        """x, y and given, so many points further on."""
        return tuple(each.renamed({self.step: self.step + steps}) for each in self.points)

    def share(self) -> Expression:
        """How much of the segment that starts at `step` lies below the argument."""
        (start, _, given), (end, _, followed), x = self.at(0), self.at(1), without_sums(self.argument)
        share: Expression = ((x - start) / (end - start)).where(x > start, x < end) + (x >= end)
        return share.where(given, followed)


def Sum(over: Indices, expression: Operand, where: Any = None) -> Expression:
    """Σ of an expression over one index or several, optionally only where a condition holds."""
    indices, conditions = scope_of(over)
    conditions += conditions_of(where)
    summands = []
    for term in terms_of(expression):
        if twice := [index for index in indices if index in set(term.summed)]:
            raise mistake(f"Index {twice[0].name} is summed twice.", "Make a second letter with alias().")
        summands.append(replace(term, summed=indices + term.summed, conditions=conditions + term.conditions))
    return Expression(tuple(summands))


def Exists(over: Indices, condition: Any) -> Ref:
    """The condition that some choice of these indices meets `condition`."""
    hidden, conditions = scope_of(over)
    conditions += conditions_of(condition)
    onto = dict.fromkeys(index for each in conditions for index in each.indices() if index not in set(hidden))
    conditions += tuple(index.exists for index in hidden)
    return derived("_".join(["some", *(index.name for index in hidden)]), Projection(tuple(onto), conditions))


def Max(*given: Any, where: Any = None) -> Expression:
    """The largest of several expressions, Max(a, b), or of one over indices, Max(j, end[j]). Of none, 0."""
    return _extreme("max", given, where)


def Min(*given: Any, where: Any = None) -> Expression:
    """The least of several expressions, Min(a, b), or of one over indices, Min(j, end[j]). Of none, 0."""
    return _extreme("min", given, where)


def _extreme(function: str, given: tuple[Any, ...], where: Any) -> Expression:
    name = function.title()
    usage = f"Write {name}(a, b) for expressions, or {name}(j, a[j], where=…) over an index."
    if len(given) == 2 and isinstance(given[0], Index | Tuples | tuple | list):
        (over, conditions), option = scope_of(given[0]), Expression(terms_of(given[1]))
        if not isinstance(given[0], Index) or where is not None or over[0] in set(option.free()):
            return extreme(function, (option,), over, conditions + conditions_of(where))
    if len(given) == 1 and isinstance(given[0], Iterable) and not isinstance(given[0], Algebra):
        given = tuple(given[0])
    if len(given) < 2 or where is not None:
        raise mistake(f"{name} has nothing to choose from.", usage)
    return extreme(function, tuple(Expression(terms_of(each)) for each in given))


def Piecewise(argument: Operand, points: Any, over: Index | None = None, where: Any = None) -> Expression:
    """The lines through points (x, y), at `argument`, which is held between the first x and the last.

    Give a list of points, or one point for each member of an index: Piecewise(q, (x[k], y[k]), over=k).
    """
    pairs = [points] if over is not None else list(points) if isinstance(points, Iterable) else []
    if len(pairs) < 2 - (over is not None) or not all(_is_point(pair) for pair in pairs):
        raise mistake(
            "Piecewise needs at least two points, each a pair of numbers or parameters.",
            "Write Piecewise(q, [(0, 0), (10, 50), (20, 80)]) or Piecewise(q, (x[k], y[k]), over=k).",
        )
    written = tuple((Expression(terms_of(x)), Expression(terms_of(y))) for x, y in pairs)
    inner = Expression(terms_of(argument))
    step = (
        over
        if over is not None
        else Index("point", IndexSet("point", Given(len(pairs)), True, caller_place()))
    )
    if step.over.cyclic or step in set(inner.free()):
        raise mistake(f"Index {step.name} cannot count the points.", "Give the points an index of their own.")
    exists = (*scope_of(step)[1], *conditions_of(where))
    parts = [
        [
            term
            for at, pair in enumerate(written, 1)
            for term in (pair[side] * (1 if over is not None else Order(step, "==", at))).summands
        ]
        for side in (0, 1)
    ]
    parts.append([Term()])
    parts = [list(Expression(tuple(terms)).where(*exists).summands) for terms in parts]
    own = tuple(i for i in Expression((*parts[0], *parts[1], *parts[2])).free() if i is not step)
    refs = tuple(
        derived(f"point_{name}", Formula((*own, step), tuple(terms)))
        for name, terms in zip(("x", "y", "given"), parts, strict=True)
    )
    curve = Curve(tuple(dict.fromkeys((*inner.free(), *own))), (), None, inner, refs, written)
    (_, y, given), (_, next_y, _) = curve.at(0), curve.at(1)
    value = Sum(step, (y * 1).where(given, ~curve.at(-1)[2]) + (next_y - y) * curve.share())
    return +derived("piecewise", replace(curve, terms=value.summands), variable=True)


def _is_point(pair: Any) -> bool:
    return isinstance(pair, tuple | list) and len(pair) == 2 and all(map(is_data, pair))
