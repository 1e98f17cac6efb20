"""Rules taken apart as far as tracing needs: their literals as text, and what each binds."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from clingo import ast

from ...algebra.indices import IndexSet
from ...rules.grounding import Signature

VARIABLE = re.compile(r"(?<![\w'])_*[A-Z][\w']*")
_ANONYMOUS = re.compile(r"(?<![\w'])_(?![\w'])")
# A term that clingo can solve for its variable.
_SOLVABLE = re.compile(rf"\(?({VARIABLE.pattern})(?:[+-]\d+\))?")


@dataclass(frozen=True)
class Literal:
    """An atom has a `predicate`; a comparison or an aggregate has none."""

    text: str
    needs: frozenset[str]
    binds: frozenset[str]
    predicate: str = ""
    arguments: tuple[str, ...] = ()
    negated: bool = False

    @property
    def signature(self) -> Signature:
        return self.predicate, len(self.arguments)


@dataclass(frozen=True)
class Rule:
    head: Literal
    body: tuple[Literal, ...]
    line: int


def parse(program: str) -> list[Rule]:
    statements: list[ast.AST] = []
    ast.parse_string(program, statements.append, logger=lambda code, message: None)
    rules = []
    for rule in (
        each for whole in statements if whole.ast_type == ast.ASTType.Rule for each in whole.unpool()
    ):
        fresh = (f"Any{number}'" for number in itertools.count())
        outside = variables_in(" ".join(re.sub(r"\{.*\}", "", str(each)) for each in (rule.head, *rule.body)))
        if (head := _literal(rule.head, outside, fresh)).predicate:
            body = tuple(_literal(each, outside, fresh) for each in rule.body)
            rules.append(Rule(head, body, rule.location.begin.line))
    return rules


def variables_in(text: str) -> frozenset[str]:
    return frozenset(VARIABLE.findall(text))


def equation(term: str, value: object) -> Literal:
    binds = _bound_by([term])
    return Literal(f"{term} = {value}", variables_in(term) - binds, binds)


def in_order(literals: Iterable[Literal]) -> list[Literal]:
    """So that each can be evaluated after those before it: tests as soon as possible, the rest as written."""
    waiting, ordered, bound = list(literals), [], frozenset[str]()
    while ready := [each for each in waiting if each.needs <= bound]:
        ordered.append(chosen := min(ready, key=lambda each: not each.binds <= bound))
        waiting.remove(chosen)
        bound |= chosen.binds
    return ordered


def infer_sets(
    rules: Iterable[Rule], known: Mapping[Signature, tuple[IndexSet, ...]]
) -> dict[tuple[Signature, int], IndexSet]:
    """The set of each argument of each predicate, as far as shared variables carry it from the known ones."""
    sets = {(signature, at): over for signature, own in known.items() for at, over in enumerate(own)}
    places: list[list[tuple[Signature, int]]] = []
    for rule in rules:
        of_variable: dict[str, list[tuple[Signature, int]]] = {}
        for literal in (rule.head, *rule.body):
            for at, argument in enumerate(literal.arguments):
                if match := _SOLVABLE.fullmatch(argument):
                    of_variable.setdefault(match[1], []).append((literal.signature, at))
        places += of_variable.values()
    count = -1
    while count < (count := len(sets)):
        for alike in places:
            if over := next((sets[place] for place in alike if place in sets), None):
                sets = {place: over for place in alike if place[0] not in known} | sets
    return sets


def _bound_by(terms: Iterable[str]) -> frozenset[str]:
    plain = [term for term in terms if _SOLVABLE.fullmatch(term) or not re.search(r"[-+*/\\|]|\.\.", term)]
    return variables_in(" ".join(plain))


def _literal(node: ast.AST, outside: frozenset[str], fresh: Iterator[str]) -> Literal:
    text, atom = str(node), getattr(node, "atom", None)
    if atom is not None and atom.ast_type == ast.ASTType.SymbolicAtom and hasattr(atom.symbol, "name"):
        arguments = tuple(map(str, atom.symbol.arguments))
        if node.sign == ast.Sign.Negation:
            return Literal(text, variables_in(text), frozenset(), atom.symbol.name, arguments, True)
        arguments = tuple(_ANONYMOUS.sub(lambda _: next(fresh), each) for each in arguments)
        text, binds = (
            atom.symbol.name + (f"({','.join(arguments)})" if arguments else ""),
            _bound_by(arguments),
        )
        return Literal(text, variables_in(text) - binds, binds, atom.symbol.name, arguments)
    assigned = re.match(rf"({VARIABLE.pattern}) = ", text)
    binds = frozenset([assigned[1]] if assigned else [])
    return Literal(text, (variables_in(text) & outside) - binds, binds)
