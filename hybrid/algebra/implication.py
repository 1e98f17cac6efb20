"""Rows that hold only when a binary is 1, with big-M taken from the variables' bounds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from ...facts import DataError
from ..errors import mistake
from .conditions import Comparison, Condition
from .expressions import Algebra, Expression, Term, terms_of
from .functions import Curve
from .indices import Argument, Index, Position
from .symbols import Extreme, Variable, extreme


def implication_rows(switch: Algebra, row: Comparison) -> Iterator[tuple[str, Comparison]]:
    """excess ≤ largest excess · (1 − switch), once for each direction of the row."""
    off = _complement(switch)
    for suffix, excess in excesses(row):
        yield suffix, Comparison(excess, "<=", largest(excess) * off)


def excesses(row: Comparison) -> list[tuple[str, Expression]]:
    """By how much the row is broken, in each of its directions."""
    directions = {"<=": [("", 1)], ">=": [("", -1)], "==": [("_at_most", 1), ("_at_least", -1)]}[row.sense]
    return [(suffix, Expression(row.difference()) * direction) for suffix, direction in directions]


def largest(expression: Expression) -> Expression:
    """The most that the variables' bounds let the expression be."""
    return Expression(tuple(part for term in expression.summands for part in _largest(term)))


def _complement(switch: Algebra) -> Expression:
    terms = terms_of(switch)
    shape = sorted((term.variable is not None, term.number) for term in terms)
    plain = all(not (term.factors or term.divisors or term.summed or term.conditions) for term in terms)
    binary = all(cast(Variable, term.variable.symbol).kind == "binary" for term in terms if term.variable)
    if not (plain and binary and shape in ([(True, 1)], [(False, 1), (True, -1)])):
        raise mistake("The switch of an implication must be a binary.", "Give y[…] or 1 - y[…].")
    return (
        1 - switch
        if len(terms) == 1
        else Expression(tuple(replace(t, number=1) for t in terms if t.variable))
    )


def _largest(term: Term) -> Iterator[Term]:
    """The term at the bound that makes it largest, split by the sign of its coefficient."""
    if term.variable is None:
        yield term
        return
    family = cast(Variable, term.variable.symbol)
    names: dict[Index, Argument] = {}
    summed, conditions = list(term.summed), list[Condition](term.conditions)
    for own, argument in zip(family.indices, term.variable.arguments, strict=True):
        if isinstance(argument, Index):
            names[own] = argument
        else:
            # The bound is the member's own, whatever neighbours it looks at, and is nil outside the set.
            names[own] = index = Index(f"{own.name}'", own.over)
            summed.append(index)
            conditions.append(
                index._compare("==", argument if isinstance(argument, Position) else str(argument))
            )
    conditions += [condition.renamed(names) for condition in family.where]
    signed = bool(term.factors or term.divisors)
    for sign, sense in ((1, ">"), (-1, "<")):
        if signed or term.number * sign > 0:
            when = [Comparison(term.coefficient(), sense, Expression(()))] if signed else []
            for part in _bound(family, sign).renamed(names).summands:
                yield Term(
                    term.number * part.number,
                    term.factors + part.factors,
                    None,
                    tuple(summed),
                    (*conditions, *when, *part.conditions),
                    term.divisors + part.divisors,
                )


def _bound(family: Variable, sign: int) -> Expression:
    """The upper bound for the sign 1, and the lower for −1."""
    source = family.source if family.kind == "function" else None
    if isinstance(source, Curve):
        _, y, given = source.points
        return extreme("max" if sign > 0 else "min", (+y,), (source.step,), (given,))
    if isinstance(source, Extreme):
        options = source.options
        if sign != source.sign:
            # Any one option bounds a maximum from below, so those without a bound can be left out.
            if source.function == "abs":
                return Expression(())
            options = tuple(each for each in options if _is_bounded(each * sign)) or options
        bounds = tuple(largest(each * sign) * sign for each in options)
        return extreme("max" if source.sign > 0 else "min", bounds, source.over, source.conditions)
    bound, side = (family.upper, "upper") if sign > 0 else (family.lower, "lower")
    if bound is None:
        raise mistake(
            f"Variable {family.name} has no {side} bound, so big-M is unknown.", f"Declare it with {side}=."
        )
    return bound


def _is_bounded(expression: Expression) -> bool:
    try:
        largest(expression)
    except DataError:
        return False
    return True
