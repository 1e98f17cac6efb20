"""Restates what the user wrote in linear rows over plain subscripts, with auxiliary variables where needed.

Binaries are added only where the sign of a coefficient makes the function non-convex for the solver.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace

from ...facts import DataError
from ..errors import mistake
from .conditions import AllOf, Comparison, Condition, conditions_of
from .expressions import Expression, Term
from .functions import Curve, Exists, Sum
from .implication import excesses, implication_rows, largest
from .indices import Index
from .sources import Derived
from .statements import BREAKING_SIGNS, Constraint, Objective
from .symbols import Extreme, Formula, Ref, Symbol, Variable, derived, extreme, without_sums
from .windows import joinable, with_plain_subscripts

Scope = tuple[Condition, ...]
_ZERO, _ONE = Expression(()), Expression((Term(),))


class Linearised:
    """The rows and the auxiliary variables of one statement. `like` gives their name, questions and place."""

    def __init__(self, like: Constraint) -> None:
        self.constraints: list[Constraint] = []
        self.variables: list[Variable] = []
        self._like, self._numbers = like, itertools.count(1)

    def constraint(self, stated: Condition) -> None:
        like = self._like
        if isinstance(stated, Comparison):
            self._row("", stated, like.each, like.where)
        else:
            self._either(stated.options(), like.each, like.where)
        self.constraints[-1] = replace(self.constraints[-1], name=like.name, stated=stated)

    def objective(self, objective: Objective) -> Objective:
        (linear,) = self._linear([(objective.expression, (objective.sign,))], ())
        return replace(objective, expression=linear, stated=objective.expression)

    def _row(self, name: str, row: Comparison, each: tuple[Index, ...], where: Scope) -> None:
        signs, where = BREAKING_SIGNS[row.sense], joinable(where)
        left, right = self._linear([(row.left, signs), (row.right, tuple(-sign for sign in signs))], where)
        row = Comparison(left, row.sense, right)
        self.constraints.append(replace(self._like, name=name, row=row, each=each, where=where))

    def _refuse(self, name: str, error: DataError, each: tuple[Index, ...], where: Scope) -> None:
        """An error for any data in which `where` can be met."""
        self._row(name, Comparison.always(), each, where)
        self.constraints[-1] = replace(self.constraints[-1], refusal=error.problems[0])

    def _variable(
        self, name: str, kind: str, bounds: Sequence[Expression | None], where: Scope, source: Derived
    ) -> Ref:
        sets, doc = tuple(index.over for index in source.onto), f"Helps to state {self._like.name}."
        family = Variable(
            name, sets, source.onto, kind, bounds[0], bounds[1], joinable(where), doc=doc, source=source
        )
        self.variables.append(family)
        return family[source.onto]

    def _switch(self, name: str, each: tuple[Index, ...], where: Scope, on: Scope) -> Ref:
        return self._variable(
            name, "binary", (_ZERO, _ONE), where, Formula(each, (Term(conditions=where + on),))
        )

    def _linear(self, sides: Sequence[tuple[Expression, tuple[int, ...]]], where: Scope) -> list[Expression]:
        """With the sign 1, the solver gains by making the expression small; with −1, large."""
        uses: dict[Symbol, list[tuple[Term, tuple[int, ...]]]] = {}
        for expression, signs in sides:
            for term in expression.summands:
                if term.variable and getattr(term.variable.symbol, "kind", "") == "function":
                    uses.setdefault(term.variable.symbol, []).append((term, signs))
        stand_ins = {function: self._function(function, own, where) for function, own in uses.items()}

        def linear(term: Term) -> tuple[Term, ...]:
            if term.variable is None or term.variable.symbol not in stand_ins:
                return (term,)
            inner = Expression((replace(term, variable=None, summed=()),)) * stand_ins[term.variable.symbol]
            return tuple(replace(part, summed=term.summed + part.summed) for part in inner.summands)

        return [
            Expression(tuple(with_plain_subscripts(part, where) for t in side.summands for part in linear(t)))
            for side, _ in sides
        ]

    def _function(
        self, function: Symbol, uses: list[tuple[Term, tuple[int, ...]]], where: Scope
    ) -> Expression:
        assert isinstance(function, Variable) and function.source is not None
        name, onto = f"{self._like.name}.{function.name}{next(self._numbers)}", function.indices
        scope = _somewhere(onto, [where + term.conditions for term, _ in uses])
        pushed: dict[int, list[Scope]] = {1: [], -1: []}
        for term, signs in uses:
            for sign, way in itertools.product(signs, pushed):
                if term.factors or term.divisors:
                    pushed[way].append((*where, *term.conditions, term.coefficient() * (sign * way) < 0))
                elif term.number * sign * way < 0:
                    pushed[way].append(where + term.conditions)
        # Where the solver gains by a larger value (1) or a smaller (−1); None for nowhere.
        gains = {way: _somewhere(onto, cases) if cases else None for way, cases in pushed.items()}
        if isinstance(function.source, Curve):
            return self._curve(name, function.source, scope, gains)
        assert isinstance(function.source, Extreme)
        return self._extreme(name, function.source, scope, gains[function.source.sign])

    def _extreme(self, name: str, source: Extreme, scope: Scope, tempted: Scope | None) -> Expression:
        sign, each, inner = source.sign, (*source.onto, *source.over), source.conditions
        scope += (Exists(source.over, AllOf(inner)),) if source.over else ()
        floor = _ZERO if source.function == "abs" or any(not o.summands for o in source.options) else None
        narrowed = replace(source, conditions=scope + inner)
        best = self._variable(name, "continuous", (floor, None)[::sign], scope, narrowed)
        options = [option * sign for option in source.options]
        for at, option in enumerate(options, 1):
            if option.summands:
                self._row(f"{name}.{at}", Comparison(best * sign, ">=", option), each, scope + inner)
        if tempted is None:
            return +best
        try:
            if source.over:
                top = extreme("max", (largest(options[0]),), source.over, inner)
                gaps = [top + largest(-options[0])]
            else:
                rivals = [[largest(other - o) for other in options if other is not o] for o in options]
                gaps = [own[0] if len(own) == 1 else extreme("max", tuple(own)) for own in rivals]
        except DataError as error:
            if not tempted:
                raise
            self._refuse(f"{name}.bound", error, source.onto, scope + tempted)
            return +best
        reached = without_sums(best * sign)
        picks = [(without_sums(option) >= reached,) for option in options]
        switches = self._one_of(name, source.onto, source.over, scope + tempted, inner, picks)
        for at, (option, gap, on) in enumerate(zip(options, gaps, switches, strict=True), 1):
            row = Comparison(best * sign, "<=", option + gap * (1 - on))
            self._row(f"{name}.reach{at}", row, each, scope + tempted + inner)
        return +best

    def _one_of(
        self,
        name: str,
        each: tuple[Index, ...],
        over: tuple[Index, ...],
        where: Scope,
        inner: Scope,
        picks: Sequence[Scope],
    ) -> list[Expression]:
        """A switch for each option, of which one at least is on. A plan turns on those that it `picks`."""
        if len(picks) == 2:
            first = self._switch(f"{name}.pick", each, where, picks[0])
            return [+first, 1 - first]
        switches = [
            +self._switch(f"{name}.pick{at}", (*each, *over), where + inner, on)
            for at, on in enumerate(picks, 1)
        ]
        total = Expression(tuple(term for switch in switches for term in switch.summands))
        self._row(f"{name}.one", Comparison(Sum(over, total), ">=", _ONE), each, where)
        return switches

    def _either(self, options: Sequence[Condition], each: tuple[Index, ...], where: Scope) -> None:
        name = self._like.name
        rows = [[row for row in option.parts() if isinstance(row, Comparison)] for option in options]
        misses = [[without_sums(excess) for row in own for _, excess in excesses(row)] for own in rows]
        worst = [own[0] if len(own) == 1 else extreme("max", tuple(own), (), where) for own in misses]
        picks = [tuple(own <= other for other in worst if other is not own) for own in worst]
        numbers = itertools.count(1)
        for own, on in zip(rows, self._one_of(name, each, (), where, (), picks), strict=True):
            for _, relaxed in (found for row in own for found in implication_rows(on, row)):
                self._row(f"{name}.{next(numbers)}", relaxed, each, where)

    def _curve(self, name: str, curve: Curve, scope: Scope, gains: dict[int, Scope | None]) -> Expression:
        """The incremental formulation: a share of each segment, and a binary between one and the next."""
        step, each = curve.step, (*curve.onto, curve.step)
        (x, y, given), (x1, y1, second), (x2, y2, third) = (curve.at(steps) for steps in range(3))
        segment, start = (*scope, given, second), (given, ~curve.at(-1)[2])
        remedy = "List them from left to right with none missing between; state a jump with a binary."
        self._refuse(
            f"{name}.order",
            mistake("The points of Piecewise do not rise in x.", remedy),
            each,
            (*segment, x1 <= x),
        )
        starts = conditions_of(Sum(step, _ONE.where(*start)) > 1)
        self._refuse(
            f"{name}.gap", mistake("The points of Piecewise have a gap.", remedy), curve.onto, scope + starts
        )
        value = Formula(each, curve.share().where(*scope).summands)
        share = self._variable(name, "continuous", (_ZERO, _ONE), segment, value)
        reached = Sum(step, (+x).where(*start) + (x1 - x) * share)
        self._row(f"{name}.range", Comparison(curve.argument, "==", reached), curve.onto, scope)
        bend = (y2 - y1) * (x1 - x) - (y1 - y) * (x2 - x1)
        # Segments fill in order by themselves, unless a later one pays the solver better.
        cases = [
            (*there, Exists(step, AllOf((given, second, third, bend * way > 0))))
            for way, there in gains.items()
            if there is not None
        ]
        if cases:
            joint = (*segment, third, *_somewhere(curve.onto, cases))
            full = self._switch(f"{name}.full", each, joint, (without_sums(curve.argument) >= x1,))
            following = +share.renamed({step: step + 1})
            self._row(f"{name}.before", Comparison(+full, "<=", +share), each, joint)
            self._row(f"{name}.after", Comparison(following, "<=", +full), each, joint)
        total = Sum(step, (+y).where(*start) + (y1 - y) * share)
        # Under a letter of its own, for the statement may use the points' index too.
        own = step.alias(f"{step.name}'")
        return Expression(tuple(replace(term.renamed({step: own}), summed=(own,)) for term in total.summands))


def _somewhere(onto: tuple[Index, ...], cases: Sequence[Scope]) -> Scope:
    """Conditions on `onto` under which one of the cases holds, for some choice of its other indices."""
    if not all(cases):
        return ()
    used = [dict.fromkeys(index for each in case for index in each.indices()) for case in cases]
    terms = tuple(
        Term(summed=tuple(index for index in own if index not in set(onto)), conditions=case)
        for own, case in zip(used, cases, strict=True)
    )
    return (derived("used", Formula(Expression(terms).free(), terms)),)
