"""Rows that hold only when a binary is 1, with big-M taken from the variables' bounds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import cast

from ..errors import mistake
from .expressions import Algebra, Comparison, Expression, Parameter, Term, Variable, terms_of
from .indices import Argument, Index, Position


def implication_rows(switch: Algebra, row: Comparison) -> Iterator[tuple[str, Comparison]]:
    """excess ≤ largest excess · (1 − switch), once for each direction of the row."""
    off = _complement(switch)
    directions = {"<=": [("", 1)], ">=": [("", -1)], "==": [("_at_most", 1), ("_at_least", -1)]}[row.sense]
    for suffix, direction in directions:
        excess = Expression(row.difference()) * direction
        largest = Expression(tuple(part for term in excess.summands for part in _largest(term)))
        yield suffix, excess <= largest * off


def _complement(switch: Algebra) -> Expression:
    terms = terms_of(switch)
    shape = sorted((term.variable is not None, term.number) for term in terms)
    plain = all(not (term.factors or term.divisors or term.summed) for term in terms)
    binary = all(cast(Variable, term.variable.symbol).kind == "binary" for term in terms if term.variable)
    if not (plain and binary and shape in ([(True, 1)], [(False, 1), (True, -1)])):
        raise mistake("The switch of an implication must be a binary.", "Give y[…] or 1 - y[…].")
    return (
        1 - switch
        if len(terms) == 1
        else Expression(tuple(replace(t, number=1) for t in terms if t.variable))
    )


@dataclass(frozen=True, eq=False)
class _Case:
    sign: str
    bound: Expression | None
    missing: str


def _only(member: object) -> Callable[[object], list[object]]:
    return lambda facts: [member]


def _largest(term: Term) -> Iterator[Term]:
    """The term at the bound that makes it largest, split by the sign of its coefficient."""
    if term.variable is None:
        yield term
        return
    family = cast(Variable, term.variable.symbol)
    names: dict[Index, Argument] = {}
    for own, argument in zip(family.indices, term.variable.arguments, strict=True):
        if not isinstance(argument, Position):
            # A bound may look at the member's neighbours, which only an index has.
            only, argument = Parameter(str(argument), (own.over,), _only(argument)), own.alias(own.name + "'")
            term = replace(
                term, summed=(*term.summed, argument), conditions=(*term.conditions, only[argument])
            )
        names[own] = argument
    coefficient = Expression((Term(term.number, term.factors, divisors=term.divisors),))
    exists = tuple(condition.renamed(names) for condition in family.where) + tuple(
        own.over.membership[argument] for own, argument in names.items() if not isinstance(argument, Index)
    )
    signed = bool(term.factors or term.divisors)
    for case in (_Case(">", family.upper, "upper"), _Case("<", family.lower, "lower")):
        if not signed and (term.number > 0) != (case.sign == ">"):
            continue
        if case.bound is None:
            raise mistake(
                f"Variable {family.name} has no {case.missing} bound, so big-M is unknown.",
                f"Declare it with {case.missing}=.",
            )
        when = (Comparison(coefficient, case.sign, Expression(())),) if signed else ()
        for part in (bound.renamed(names) for bound in case.bound.summands):
            yield Term(
                term.number * part.number,
                term.factors + part.factors,
                None,
                term.summed,
                term.conditions + exists + when + part.conditions,
                term.divisors + part.divisors,
            )
