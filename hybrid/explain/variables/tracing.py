"""Why an atom of a stratified program holds, or why not. clingo grounds it once, then answers queries."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import clingo

from ...algebra.indices import IndexSet
from ...algebra.sources import Member
from ...assembly.instance import Instance
from ...rules.grounding import Signature
from ..findings import Step
from .syntax import VARIABLE, Literal, Rule, equation, in_order, infer_sets, parse, variables_in

Binding = dict[str, clingo.Symbol]
_MOST_CASES, _MOST_BINDINGS, _MOST_DEPTH = 3, 50, 12
_NOTHING = Literal("", frozenset(), frozenset())


@dataclass(frozen=True)
class Atom:
    """An argument that is None stands for anything."""

    predicate: str
    arguments: tuple[clingo.Symbol | None, ...]

    @classmethod
    def at(cls, predicate: str, positions: Sequence[int]) -> Atom:
        return cls(predicate, tuple(clingo.Number(position + 1) for position in positions))

    @property
    def signature(self) -> Signature:
        return self.predicate, len(self.arguments)


@dataclass
class Tracer:
    """`given` explains an atom that no rule derives. `cite` makes a step about a rule's line."""

    instance: Instance
    program: str
    facts: str
    known: Mapping[Signature, tuple[IndexSet, ...]]
    given: Callable[[Atom, bool, int], Iterator[Step]]
    cite: Callable[[int, str, int], Step]
    # Whether to go on from an atom that holds to a derived one in its rule, given whether that is negated.
    follows: Callable[[bool], bool]

    def __post_init__(self) -> None:
        program = self.program.encode("ascii", "replace").decode()
        self._rules = parse(program)
        self._sets = infer_sets(self._rules, self.known)
        self._told: set[Atom] = set()
        self._queries = itertools.count()
        self._control = clingo.Control(["--warn=none"], logger=lambda code, message: None)
        self._control.add("base", [], program)
        self._control.add("base", [], self.facts)
        self._control.ground([("base", [])])

    def trace(self, atom: Atom, depth: int = 0) -> Iterator[Step]:
        """Each atom is explained once, which also ends any recursion."""
        found = self._first_match(atom)
        if (atom := found or atom) in self._told or depth > _MOST_DEPTH:
            return
        self._told.add(atom)
        rules = [rule for rule in self._rules if rule.head.signature == atom.signature]
        if not rules:
            yield from self.given(atom, found is not None, depth)
        elif found:
            yield from self._why(atom, rules, depth)
        else:
            yield from self._why_not(atom, rules, depth)

    def members(self, atom: Atom) -> list[Member | None]:
        """The real names of the arguments."""
        found: list[Member | None] = []
        for at, value in enumerate(atom.arguments):
            over = self._sets.get((atom.signature, at))
            rank = value.number if value is not None and value.type == clingo.SymbolType.Number else 0
            named = over is not None and 1 <= rank <= self.instance.size(over)
            found.append(
                self.instance.members(over)[rank - 1]
                if over and named
                else None
                if value is None
                else str(value)
            )
        return found

    def _is_given(self, atom: Atom | Literal) -> bool:
        return all(rule.head.signature != atom.signature for rule in self._rules)

    def _text(self, atom: Atom) -> str:
        members = ",".join("_" if each is None else str(each) for each in self.members(atom))
        return f"{atom.predicate}({members})" if atom.arguments else atom.predicate

    def _why(self, atom: Atom, rules: Sequence[Rule], depth: int) -> Iterator[Step]:
        proofs = (
            (rule, [(each.negated, _atom(each, binding)) for each in rule.body if each.predicate])
            for rule in rules
            for binding in self._bindings(in_order([*_head(rule, atom), *rule.body]))
        )
        # A proof that leans on an atom which is itself being explained may be circular.
        proof = min(proofs, key=lambda each: any(a in self._told for _, a in each[1]), default=None)
        if proof is not None:
            rule, reasons = proof
            grounds = ", ".join("not " * negated + self._text(each) for negated, each in reasons)
            yield self.cite(
                depth, f"{self._text(atom)} holds{f' by {grounds}' if grounds else ''}", rule.line
            )
            for negated, each in reasons:
                if self._is_given(each) or self.follows(negated):
                    yield from self.trace(each, depth + 1)

    def _why_not(self, atom: Atom, rules: Sequence[Rule], depth: int) -> Iterator[Step]:
        said = set()
        for rule in rules:
            literal, bindings = self._obstacle(_head(rule, atom), rule.body)
            for binding in bindings[:_MOST_CASES]:
                reason, culprit = self._reason(rule, literal, binding)
                if reason not in said:
                    said.add(reason)
                    yield self.cite(depth, f"{self._text(atom)} fails {reason}", rule.line)
                    yield from self.trace(culprit, depth + 1) if culprit else ()
        if not said:
            yield Step(depth, f"no rule gives {self._text(atom)}")

    def _reason(self, rule: Rule, literal: Literal, binding: Binding) -> tuple[str, Atom | None]:
        atom = _atom(literal, binding)
        if literal.predicate and bool(self._first_match(atom)) == literal.negated:
            return f"{'because of' if literal.negated else 'for lack of'} {self._text(atom)}", atom
        values: dict[str, object] = {
            name: binding[name] for name in sorted(variables_in(literal.text) & binding.keys())
        }
        for each in (rule.head, *rule.body):
            named = zip(each.arguments, self.members(_atom(each, binding)), strict=True)
            values |= {name: member for name, member in named if name in values}
        where = ", ".join(f"{name} is {value}" for name, value in values.items())
        return f"at {literal.text}{', where ' if where else ''}{where}", None

    def _obstacle(self, head: list[Literal], body: Sequence[Literal]) -> tuple[Literal, list[Binding]]:
        """The literal at which the rule fails, and the bindings that get so far, if its head fits."""
        if not (bindings := self._bindings(in_order(head))):
            return _NOTHING, []
        ordered = in_order([*head, *body])
        # A missing fact is the plainest reason.
        for literal in sorted(ordered, key=lambda each: not self._is_given(each)):
            if (
                literal.predicate
                and not literal.negated
                and not self._first_match(_atom(literal, bindings[0]))
            ):
                return literal, bindings[:1]
        bindings = [{}]
        for count, literal in enumerate(ordered, 1):
            if not (further := self._bindings(ordered[:count])):
                return literal, bindings
            bindings = further
        return _NOTHING, []

    def _first_match(self, atom: Atom) -> Atom | None:
        terms = tuple(f"A{at}" if value is None else str(value) for at, value in enumerate(atom.arguments))
        text = atom.predicate + (f"({','.join(terms)})" if terms else "")
        literal = Literal(text, frozenset(), variables_in(text), atom.predicate, terms)
        return next((_atom(literal, binding) for binding in self._bindings([literal])), None)

    def _bindings(self, literals: Sequence[Literal]) -> list[Binding]:
        names = sorted({name for literal in literals for name in literal.binds})
        query, body = f"factmip_query_{next(self._queries)}", "; ".join(each.text for each in literals)
        self._control.add(query, [], f"{query}({','.join(names)}) :- {body or '#true'}.")
        self._control.ground([(query, [])])
        atoms = itertools.islice(self._control.symbolic_atoms.by_signature(query, len(names)), _MOST_BINDINGS)
        return [dict(zip(names, each.symbol.arguments, strict=True)) for each in atoms]


def _head(rule: Rule, atom: Atom) -> list[Literal]:
    pairs = zip(rule.head.arguments, atom.arguments, strict=True)
    return [equation(term, value) for term, value in pairs if value is not None]


def _atom(literal: Literal, binding: Binding) -> Atom:
    return Atom(literal.predicate, tuple(_value(term, binding) for term in literal.arguments))


def _value(term: str, binding: Binding) -> clingo.Symbol | None:
    if term == "_" or not variables_in(term) <= binding.keys():
        return None
    try:
        filled = VARIABLE.sub(lambda match: f"({binding[match[0]]})", term)
        return clingo.parse_term(filled, logger=lambda code, message: None)
    except RuntimeError:
        return None
