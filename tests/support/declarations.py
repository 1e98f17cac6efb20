"""Random declarations with their facts, and a slow reading of them in plain loops."""

import itertools
import operator
import random
from collections import defaultdict

from factmip.facts import Facts, Name, Relation, Schema
from factmip.hybrid import Model, Sum, maximize, minimize
from factmip.hybrid.algebra.expressions import Absent, Ref
from factmip.hybrid.algebra.indices import IndexSet, Order, Position

SCHEMA = Schema([Relation("things", [Name("thing")])])
SENSES = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "!=": operator.ne,
}


class RandomDeclaration:
    """Mixed signs, equalities, shifts, aliases, conditions, and every kind of variable and bound."""

    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        things = ["a", "007", "Łódź 1"][: draw.randint(1, 3)]
        self.facts = Facts.from_rows(SCHEMA, {"things": [(thing,) for thing in things]})
        self.model = model = Model("random", SCHEMA)
        steps = draw.choice((0, 1, 2, 2, 3, 3, 3))
        i, k = model.index("i", "things"), model.range("k", steps)
        self.letters = [i, i.alias("j"), k, k.alias("l")]
        self.members = {i.over: things, k.over: list(range(1, steps + 1))}
        self.data = {}
        self.families = [self._family(f"x{number}") for number in range(draw.randint(1, 4))]
        for number in range(draw.randint(1, 4)):
            each = self._some(self.letters, 2)
            left, right = self._expression(each), self._data(each) * draw.choice((0, 1, 1, 2))
            row = SENSES[draw.choice(("<=", "<=", "<=", ">=", "=="))](left, right)
            model.constraint(f"row{number}", row, each=each, where=self._condition(each))
        directions = draw.choices((maximize, minimize), k=draw.choice((1, 1, 1, 1, 2, 0)))
        objectives = [
            way(self._expression([]) + draw.randint(0, 2), f"goal{at}") for at, way in enumerate(directions)
        ]
        model.question("solve", *objectives)

    def _some(self, letters, most):
        return self.draw.sample(letters, self.draw.randint(0, min(most, len(letters))))

    def _data(self, bound, signs=None):
        indices = self._some(bound, 2)
        signs = signs or self.draw.choice(((1,), (1,), (1,), (1, -1), (-1,)))
        density = self.draw.choice((0.3, 0.6, 0.6, 1))
        values = {
            key: self.draw.choice(signs) * self.draw.choice((1, 1, 2, 3, 0.5))
            for key in itertools.product(*(self.members[index.over] for index in indices))
            if self.draw.random() < density
        }
        rows = [(*key, value) for key, value in values.items()]
        parameter = self.model.parameter(f"p{len(self.data)}", *indices, source=lambda facts: rows)
        self.data[parameter] = values
        return parameter[tuple(indices)]

    def _condition(self, bound):
        kind = self.draw.randrange(9)
        if kind == 0 and bound:
            first = self.draw.choice(bound)
            others = [each for each in bound if each.over is first.over and each is not first]
            return SENSES[self.draw.choice(list(SENSES))](first, others[0] if others else 2)
        if kind in (1, 2, 3):
            data = self._data(bound)
            return {1: data, 2: ~data, 3: data >= 1}[kind]
        return None

    def _family(self, name):
        indices, kind = (
            self._some(self.letters, 2),
            self.draw.choice(("binary", "binary", "integer", "continuous")),
        )
        options = {"where": self._condition(indices)}
        if kind != "binary":
            options["lower"] = self.draw.choice((0, 0, 0, 0, 0, -2, 1, None, self._data(indices)))
            options["upper"] = self.draw.choice(
                (3, 3, 4, None, self._data(indices, (1,)), self._data(indices) + 2)
            )
        return getattr(self.model, kind)(name, *indices, **options)

    def _expression(self, each):
        total = 0
        for _ in range(self.draw.randint(1, 3)):
            family = self.draw.choice(self.families)
            arguments = [self._argument(over) for over in family.sets]
            used = [argument.index for argument in arguments if isinstance(argument, Position)]
            summed = [
                index for index in dict.fromkeys(used + self._some(self.letters, 1)) if index not in each
            ]
            factor = self._data(each + summed) if self.draw.random() < 0.5 else 1
            term = self.draw.choice((1, 1, 1, 2, -1, -1)) * factor * family[tuple(arguments)]
            total += Sum(summed, term, where=self._condition(each + summed))
        return total

    def _argument(self, over):
        letter = self.draw.choice([each for each in self.letters if each.over is over])
        return self.draw.choices(
            (letter, letter + 1, letter - 1, 2 if over.counted else "007"), (12, 1, 1, 1)
        )[0]

    def rows(self):
        """Each full row as (name, coefficients by variable, sense); the constant's key is None."""
        for constraint in self.model._constraints.values():
            for at in self._choices(constraint.each, constraint.where, {}):
                members = [self.members[index.over][at[index]] for index in constraint.each]
                yield (
                    _label(constraint.name, members),
                    self.linear(constraint.row.difference(), at),
                    constraint.row.sense,
                )

    def linear(self, terms, bound):
        total = defaultdict(float)
        for term in terms:
            for at in self._choices(term.summed, term.conditions, bound):
                value = term.number
                for factor in term.factors:
                    value *= self._value(factor, at)
                if term.variable is None:
                    total[None] += value
                elif (name := self._variable(term.variable, at)) is not None:
                    total[name] += value
        return {name: value for name, value in total.items() if value}

    def _choices(self, indices, conditions, bound):
        for places in itertools.product(*(range(len(self.members[index.over])) for index in indices)):
            at = bound | dict(zip(indices, places, strict=True))
            if all(self._holds(condition, at) for condition in conditions):
                yield at

    def _key(self, ref, at):
        key = []
        for argument, over in zip(ref.arguments, ref.symbol.sets, strict=True):
            members = dict(enumerate(self.members[over]))
            key.append(
                members.get(at[argument.index] + argument.shift)
                if isinstance(argument, Position)
                else argument
            )
        return tuple(key)

    def _value(self, ref, at):
        assert not isinstance(ref.symbol.source, IndexSet)
        return self.data[ref.symbol].get(self._key(ref, at), 0)

    def _variable(self, ref, at):
        family, key = ref.symbol, self._key(ref, at)
        if any(member not in self.members[over] for member, over in zip(key, family.sets, strict=True)):
            return None
        own = {i: self.members[i.over].index(member) for i, member in zip(family.indices, key, strict=True)}
        return _label(family.name, key) if all(self._holds(each, own) for each in family.where) else None

    def _holds(self, condition, at):
        if isinstance(condition, Ref):
            return self._value(condition, at) != 0
        if isinstance(condition, Absent):
            return self._value(condition.ref, at) == 0
        if isinstance(condition, Order):
            sides = (
                at[side] + 1 if isinstance(side, Position) else side
                for side in (condition.left, condition.right)
            )
            return SENSES[condition.sense](*sides)
        return SENSES[condition.sense](self.linear(condition.difference(), at).get(None, 0), 0)


def _label(name, members):
    return f"{name}[{','.join(map(str, members))}]" if members else name
