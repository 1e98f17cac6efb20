"""Random declarations, each written twice: in the algebra, and as plain functions over dense loops."""

import itertools
import math
import operator
import random
from typing import NamedTuple

import numpy as np

from factmip.facts import Facts, Name, Relation, Schema
from factmip.hybrid import Exists, Max, Min, Model, Piecewise, Sum, maximize, minimize

SCHEMA = Schema([Relation("things", [Name("thing")])])
SENSES = (operator.le, operator.ge, operator.eq, operator.lt, operator.gt, operator.ne)
ROW_SENSES = (operator.le, operator.le, operator.le, operator.ge, operator.eq)


class Twin(NamedTuple):
    """`plain` takes a dict with each letter's position and, under "plan", the variables by name."""

    algebra: object
    plain: object


ALWAYS = Twin(None, lambda at: True)


def both(function, *twins):
    return Twin(function(*(t.algebra for t in twins)), lambda at: function(*(t.plain(at) for t in twins)))


def constant(number):
    return Twin(number, lambda at: number)


def label(name, members):
    return f"{name}[{','.join(map(str, members))}]" if members else name


class RandomDeclaration:
    """Mixed signs, equalities, offsets, windows, subsets, conditions, and every kind of variable and bound.

    `curved` adds abs, Max, Min, Piecewise, either-or and implications, over a few small integers.
    """

    def __init__(self, seed, curved=False):
        self.draw, self.curved = (draw := random.Random(seed)), curved
        things = ["a", "007", "Łódź 1"][: draw.randint(1, 3 - curved)]
        self.facts = Facts.from_rows(SCHEMA, {"things": [(thing,) for thing in things]})
        self.model = model = Model("random", SCHEMA)
        count, self.cyclic = draw.choice((0, 1, 2, 2, 3, 3, 3, 3 if curved else 5)), draw.random() < 0.3
        steps = draw.choice((range(1, count + 1), range(0, 2 * count, 2)))
        i = model.index("i", "things")
        k = (
            model.range("k", count, cyclic=self.cyclic)
            if 1 in steps
            else model.index("k", steps, cyclic=self.cyclic)
        )
        self.time, self.members = k.over, {i.over: things, k.over: list(steps)}
        some = draw.sample(steps, draw.randint(0, count))
        self.letters = [i, i.alias("j"), k, k.alias("l"), model.index("m", map(str, some), within=k)]
        self.domains = {self.letters[-1]: {steps.index(step) for step in some}}
        self.pairs = {pair for pair in itertools.product(things, steps) if draw.random() < 0.6}
        self.pair = model.index("pair", self.pairs, within=(i, k))
        self.names, self.variables, self.rows = itertools.count(), {}, []
        self.families = [self._family(f"x{number}") for number in range(draw.randint(1, 2 if curved else 4))]
        # Conditions on a plan beyond its rows: the argument of a Piecewise lies among its points.
        self.limits = []
        for number in range(draw.randint(1, 2 if curved else 4)):
            self._constraint(f"row{number}")
        ways = draw.choices((maximize, minimize), k=1 if curved else draw.choice((1, 1, 1, 1, 2, 0)))
        goals = [both(operator.add, self._expression([], ALWAYS), constant(draw.randint(0, 2))) for _ in ways]
        model.question(
            "solve", *(way(g.algebra, f"goal{n}") for n, (way, g) in enumerate(zip(ways, goals, strict=True)))
        )
        self.goals = [
            (1 if way is minimize else -1, goal.plain) for way, goal in zip(ways, goals, strict=True)
        ]

    def allows(self, plan):
        checks = [*(holds for _, _, holds in self.rows), *self.limits]
        return all(holds(plan) for holds in checks)

    def _some(self, letters, most):
        return self.draw.sample(letters, self.draw.randint(0, min(most, len(letters))))

    def _scope(self, indices, bound):
        """What to list for these indices, which may be the index over pairs, and a condition on them."""
        where = self._condition([*bound, *indices]) if self.draw.random() < 0.45 else ALWAYS
        if [each.name for each in indices] != ["i", "k"] or self.draw.random() < 0.3:
            return indices, where
        return [self.pair], Twin(
            where.algebra, lambda at: self._key(indices, at) in self.pairs and where.plain(at)
        )

    def _choices(self, indices, where, bound):
        ranges = [sorted(self.domains.get(i, range(len(self.members[i.over])))) for i in indices]
        choices = (bound | dict(zip(indices, places, strict=True)) for places in itertools.product(*ranges))
        return [at for at in choices if where.plain(at)]

    def _key(self, indices, at):
        return tuple(self.members[index.over][at[index]] for index in indices)

    def _parameter(self, indices, numbers, density=0.7):
        keys = itertools.product(*(self.members[index.over] for index in indices))
        values = {key: self.draw.choice(numbers) for key in keys if self.draw.random() < density}
        rows = [(*key, value) for key, value in values.items()]
        source = values if indices and self.draw.random() < 0.5 else lambda facts: rows
        return self.model.parameter(f"p{next(self.names)}", *indices, source=source), values

    def _data(self, bound, signs=None, depth=1):
        draw, kind = self.draw, self.draw.randrange(16) if depth and not signs else None
        free = [each for each in self.letters if not any(each is other for other in bound)]
        if kind in (0, 1, 2) and free:
            index = draw.choice(free)
            inner, where = self._data([*bound, index], depth=0), self._scope([index], bound)[1]
            function, plain = ((Sum, sum), (Max, max), (Min, min))[kind]
            algebra = function((index,), inner.algebra, where=where.algebra)
            # A name of its own frees the summed letter for the rest of the statement.
            algebra = self.model.parameter(f"p{next(self.names)}", *bound, source=algebra)[tuple(bound)]
            inside = lambda at: all(at[i] in self.domains.get(i, (at[i],)) for i in bound)  # noqa: E731
            return Twin(
                algebra,
                lambda at: (
                    inside(at) * plain([inner.plain(e) for e in self._choices([index], where, at)] or [0])
                ),
            )
        if kind == 3:
            return both(abs, both(operator.sub, self._data(bound, depth=0), self._data(bound, depth=0)))
        if kind == 4:
            return both(operator.mul, self._data(bound, depth=0), self._condition(bound, 0))
        if kind == 5 and (times := [each for each in bound if each.over is self.time]):
            return Twin(1 * times[0], lambda at: self._key(times[:1], at)[0])
        indices, signs = self._some(bound, 2), signs or draw.choice(((1,), (1,), (1,), (1, -1), (-1,)))
        numbers = [sign * size for sign in signs for size in (1, 1, 2, 3, 0.5)]
        parameter, values = self._parameter(indices, numbers, draw.choice((0.3, 0.6, 0.6, 1)))
        arguments = [self._argument(index, bound, 0.15 * depth) for index in indices]
        return Twin(
            parameter[tuple(a.algebra for a in arguments)],
            lambda at: values.get(self._named(indices, arguments, at), 0),
        )

    def _named(self, indices, arguments, at):
        key = []
        for index, argument in zip(indices, arguments, strict=True):
            members, place = self.members[index.over], argument.plain(at)
            place = place % len(members) if self.cyclic and index.over is self.time else place
            key.append(members[place] if 0 <= place < len(members) else None)
        return tuple(key)

    def _moved(self, index, bound):
        """The position, before it wraps round."""
        if self.draw.random() < 0.5:
            steps = constant(self.draw.choice((1, -1, -2)))
        else:
            indices = self._some(bound, 2)
            parameter, values = self._parameter(indices, (1, 2, -1, 4))
            steps = Twin(-parameter[tuple(indices)], lambda at: -values.get(self._key(indices, at), 0))
        return both(operator.add, Twin(index, lambda at: at[index]), steps)

    def _argument(self, index, bound, odd):
        members = self.members[index.over]
        if self.draw.random() >= odd:
            return Twin(index, lambda at: at[index])
        if members and self.draw.random() < 0.3:
            place = self.draw.randrange(len(members))
            return Twin(self.draw.choice((members[place], str(members[place]))), lambda at: place)
        return self._moved(index, bound)

    def _condition(self, bound, depth=1):
        draw, kind = self.draw, self.draw.randrange(12 if depth else 8)
        times = [each for each in bound if each.over is self.time]
        alike = [pair for pair in itertools.permutations(bound, 2) if pair[0].over is pair[1].over]
        if kind >= 8:
            one, other = self._condition(bound, 0), self._condition(bound, 0)
            joined = both(operator.and_ if kind % 2 else operator.or_, one, other)
            return joined if kind < 10 else Twin(~joined.algebra, lambda at: not joined.plain(at))
        if kind < 3 and alike:
            return self._comparison(*draw.choice(alike), bound, window=kind > 0, depth=depth)
        if kind == 3 and times:
            sense, number = draw.choice(SENSES), draw.choice((1, 2, 2.5))
            return both(sense, Twin(times[0], lambda at: self._key(times[:1], at)[0]), constant(number))
        if kind == 4 and bound:
            index, (end, pick) = draw.choice(bound), draw.choice((("first", min), ("last", max)))
            places = self.domains.get(index, range(len(self.members[index.over])))
            return Twin(getattr(index, end), lambda at: at[index] == pick(places, default=None))
        if (
            kind == 5
            and depth
            and (free := [each for each in self.letters if each.name not in [b.name for b in bound]])
        ):
            inner = self._condition([*bound, free[0]], 0)
            return Twin(Exists(free[0], inner.algebra), lambda at: bool(self._choices(free[:1], inner, at)))
        data = self._data(bound, signs=(1, -1), depth=depth)
        return draw.choice(
            (
                Twin(data.algebra & data.algebra, lambda at: data.plain(at) != 0),
                Twin(~data.algebra, lambda at: data.plain(at) == 0),
                both(operator.ge, data, constant(1)),
            )
        )

    def _comparison(self, index, anchor, bound, window, depth):
        size, wraps = len(self.members[index.over]), self.cyclic and index.over is self.time
        others = [each for each in bound if each.over is not index.over]
        low, high = self._moved(anchor, others), self._moved(anchor, others)
        if wraps and not depth:
            # Two comparisons that meet by chance would make a window, which wraps round.
            return Twin(index != anchor, lambda at: at[index] != at[anchor])
        if window:
            laps = range(-9, 10) if wraps else (0,)
            return Twin(
                (index > low.algebra) & (index <= high.algebra),
                lambda at: any(low.plain(at) < at[index] + lap * size <= high.plain(at) for lap in laps),
            )
        sense = self.draw.choice((operator.eq, operator.ne) if wraps else SENSES)
        return Twin(
            sense(index, low.algebra),
            lambda at: sense(at[index], low.plain(at) % size if wraps else low.plain(at)),
        )

    def _family(self, name):
        draw, indices = self.draw, self._some(self.letters, 1 if self.curved else 2)
        kind = draw.choice(
            ("binary", "integer") if self.curved else ("binary", "binary", "integer", "continuous")
        )
        listed, where = self._scope(indices, [])
        lower, upper = constant(0), constant(1)
        if kind != "binary" and self.curved:
            lower, upper = (
                constant(draw.choice((0, -1))),
                both(operator.add, self._condition(indices), constant(1)),
            )
            upper = Twin(1 * upper.algebra, upper.plain)
        elif kind != "binary":
            lower = draw.choice([*map(constant, (0, 0, 0, 0, 0, -2, 1, None)), self._data(indices)])
            plus_two = both(operator.add, self._data(indices), constant(2))
            upper = draw.choice([*map(constant, (3, 3, 4, None)), self._data(indices, (1,)), plus_two])
        bounds = {} if kind == "binary" else {"lower": lower.algebra, "upper": upper.algebra}
        family = getattr(self.model, kind)(name, *listed, where=where.algebra, **bounds)
        for at in self._choices(indices, where, {}):
            low, high = lower.plain(at), upper.plain(at)
            range_ = (-math.inf if low is None else low, math.inf if high is None else high)
            self.variables[name, self._key(indices, at)] = range_
        return family

    def _constraint(self, name):
        indices = self._some(self.letters, 1 if self.curved else 2)
        listed, where = self._scope(indices, [])
        kind = self.draw.randrange(6) if self.curved else None
        sides = [
            (
                self._expression(indices, where),
                both(operator.mul, self._data(indices), constant(self.draw.choice((0, 1, 1, 2)))),
            )
            for _ in range({0: 2, 1: 3}.get(kind, 1))
        ]
        rows = [
            both(self.draw.choice(ROW_SENSES), Twin(left.algebra + 0 * self.pair, left.plain), right)
            for left, right in sides
        ]
        row = rows[0]
        for other in rows[1:]:
            row = both(operator.or_, row, other)
        switches = [
            each for each in self.families if each.kind == "binary" and not each.indices and not each.where
        ]
        if kind == 2 and switches:
            self.model.implies(name, switches[0], row.algebra, each=listed, where=where.algebra)
            row = Twin(None, lambda at: not at["plan"].get((switches[0].name, ())) or rows[0].plain(at))
        else:
            self.model.constraint(name, row.algebra, each=listed, where=where.algebra)
        excess = lambda at: sides[0][0].plain(at) - sides[0][1].plain(at)  # noqa: E731
        for at in self._choices(indices, where, {}):
            of_plan = [lambda plan, f=f, at=at: f(at | {"plan": plan}) for f in (excess, row.plain)]
            self.rows.append((label(name, self._key(indices, at)), *of_plan))

    def _expression(self, each, where):
        total = constant(0)
        for _ in range(self.draw.randint(1, 2 if self.curved else 3)):
            free = [index for index in self.letters if not any(index is other for other in each)]
            summed = self._some(free, 1 if self.curved else 2)
            family = self.draw.choice(self.families)
            for over in family.sets:
                if not any(index.over is over for index in (*each, *summed)):
                    summed.append(next(index for index in free if index.over is over))
            listed, inner = self._scope(summed, each)
            scope = [*each, *summed]
            places = [
                at for outer in self._choices(each, where, {}) for at in self._choices(summed, inner, outer)
            ]
            body = (
                self._curved(scope, places)
                if self.curved and self.draw.random() < 0.7
                else self._variable(family, scope)
            )
            factor = self._data(scope) if self.draw.random() < 0.5 else constant(1)
            if isinstance(body, list):
                # A factor that is a condition would lift the limit where it does not hold.
                body, factor = body[0], self._data(scope, signs=(1, -1))
            term = both(
                operator.mul,
                both(operator.mul, constant(self.draw.choice((1, 1, 1, 2, -1, -1))), factor),
                body,
            )
            total = both(operator.add, total, self._sum(listed, summed, term, inner))
        return total

    def _sum(self, listed, summed, term, where):
        algebra = Sum(listed, term.algebra, where=where.algebra)
        return Twin(algebra, lambda at: sum(map(term.plain, self._choices(summed, where, at))))

    def _variable(self, family, scope):
        letters = [self.draw.choice([index for index in scope if index.over is over]) for over in family.sets]
        arguments = [self._argument(letter, scope, 0.3) for letter in letters]
        return Twin(
            family[tuple(each.algebra for each in arguments)],
            lambda at: at["plan"].get((family.name, self._named(letters, arguments, at)), 0),
        )

    def _affine(self, scope, depth):
        fitting = [f for f in self.families if all(any(i.over is over for i in scope) for over in f.sets)]
        if depth and self.draw.random() < 0.25:
            return self._curved(scope, None, depth - 1)
        if not fitting:
            return self._data(scope)
        term = both(
            operator.mul, self._data(scope, (1, 1, -1)), self._variable(self.draw.choice(fitting), scope)
        )
        return both(operator.add, term, constant(self.draw.choice((0, 0, 1, -1))))

    def _curved(self, scope, places, depth=1):
        draw, kind = self.draw, self.draw.randrange(5 if places is not None else 3)
        function, plain = draw.choice(((Max, max), (Min, min)))
        free = [each for each in self.letters if not any(each is other for other in scope)]
        if kind == 0:
            return both(abs, self._affine(scope, depth))
        if kind == 1 or kind == 2 and not free:
            options = [self._affine(scope, depth) for _ in range(draw.randint(1, 3))]
            options += [constant(0)] * (len(options) < 2)
            return Twin(
                function(*(1 * o.algebra for o in options)), lambda at: plain(o.plain(at) for o in options)
            )
        if kind == 2:
            index = draw.choice(free)
            option, where = self._affine([*scope, index], depth), self._scope([index], scope)[1]
            algebra = function((index,), option.algebra, where=where.algebra)
            return Twin(
                algebra, lambda at: plain(map(option.plain, self._choices([index], where, at)), default=0)
            )
        argument, xs = (
            self._affine(scope, depth),
            sorted(draw.sample((-4, -2, -1, 0, 1, 2, 4, 8), draw.randint(2, 5))),
        )
        ys = [draw.choice((constant(draw.randint(-3, 3)), self._data(scope, (1, -1)))) for _ in xs]
        self.limits.append(
            lambda plan: all(xs[0] <= argument.plain(at | {"plan": plan}) <= xs[-1] for at in places)
        )
        algebra = Piecewise(argument.algebra, [(x, y.algebra) for x, y in zip(xs, ys, strict=True)])
        return [
            Twin(algebra, lambda at: round(np.interp(argument.plain(at), xs, [y.plain(at) for y in ys]), 9))
        ]
