"""Expressions and conditions as algebra, in plain text and in LaTeX."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Any

from .conditions import AllOf, AnyOf, Comparison, Condition, Not, Order
from .expressions import Algebra, Expression, Term
from .functions import Curve
from .indices import Argument, Index, IndexSet, MemberTest, Position
from .sources import Derived
from .statements import Constraint
from .symbols import Absent, Extreme, Ref, Variable


class Text:
    """Plain-text notation. LaTeX overrides the spelling and keeps the structure."""

    signs = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "<": "<", ">": ">"}
    times, negation, comma, both, either = "·", "not ", ", ", " and ", " or "
    # How the indices of a definition are spelt where it is used.
    _letters: dict[Index, str] = {}

    def name(self, name: str) -> str:
        return name

    def words(self, words: str) -> str:
        return words

    def indexed(self, name: str, arguments: str) -> str:
        return f"{name}[{arguments}]"

    def sum(self, over: str) -> str:
        return f"Σ({over}) "

    def function(self, name: str, over: str, arguments: str) -> str:
        if name == "abs":
            return f"|{arguments}|"
        return f"{name}({over}) ({arguments})" if over else f"{name}({arguments})"

    def argument(self, argument: Argument) -> str:
        if not isinstance(argument, Position):
            return self.name(repr(argument))
        letter = self._letters.get(argument.index) or self.name(argument.index.name)
        offset = argument.offset.summands if argument.offset is not None else ()
        moves = "".join(f"{'-' if term.number < 0 else '+'}{self.term(term)}" for term in offset)
        return letter + moves + (f"{argument.shift:+}" if argument.shift else "")

    def arguments(self, arguments: Iterable[Argument]) -> str:
        return ",".join(map(self.argument, arguments))

    def ref(self, ref: Ref) -> str:
        source = getattr(ref.symbol, "source", None)
        if isinstance(source, IndexSet) and ref.symbol is source.numbers:
            return self.argument(ref.arguments[0])
        if isinstance(source, Derived) and (definition := self._within(source, ref)._definition(source)):
            return definition
        name = self.name(ref.symbol.name)
        return self.indexed(name, self.arguments(ref.arguments)) if ref.arguments else name

    def _within(self, source: Derived, ref: Ref) -> Text:
        inner = copy.copy(self)
        inner._letters = self._letters | dict(
            zip(source.onto, map(self.argument, ref.arguments), strict=True)
        )
        return inner

    def _definition(self, source: Derived) -> str:
        """What stands for a parameter or a function that the user gave no name; empty if there is a name."""
        if isinstance(source, MemberTest):
            shift = f"{source.shift:+}" if source.shift else ""
            member = self.argument(source.onto[0]) + shift
            return f"{member} {self.signs[source.sense]} {self.argument(source.constant)}"
        if isinstance(source, Extreme):
            options = source.options[:1] if source.function == "abs" else source.options
            over = self.scope(source.over, source.conditions) if source.over else ""
            return self.function(source.function, over, self.comma.join(map(self.expression, options)))
        if isinstance(source, Curve):
            points = [f"({self.expression(x)}{self.comma}{self.expression(y)})" for x, y in source.written]
            over = "" if points[1:] else self.argument(source.step)
            return self.function(
                "piecewise", over, f"{self.expression(source.argument)}; {self.comma.join(points)}"
            )
        shown: Algebra | None = getattr(source, "shown", None)
        if isinstance(shown, Expression):
            return f"({self.expression(shown)})"
        return self.condition(shown) if isinstance(shown, Condition) else ""

    def condition(self, condition: Condition) -> str:
        if isinstance(condition, Ref):
            return self.ref(condition)
        if isinstance(condition, Absent | Not):
            inner = self.condition(condition.negated())
            return self.negation + (f"({inner})" if " " in inner else inner)
        if isinstance(condition, AllOf):
            return self.both.join(map(self.condition, condition.conditions))
        if isinstance(condition, AnyOf):
            return f"({self.either.join(map(self.condition, condition.conditions))})"
        assert isinstance(condition, Order | Comparison)
        spell: Any = self.argument if isinstance(condition, Order) else self.expression
        return f"{spell(condition.left)} {self.signs[condition.sense]} {spell(condition.right)}"

    def factor(self, ref: Ref) -> str:
        """A condition stands in square brackets, as 1 or 0."""
        tests = isinstance(getattr(ref.symbol, "source", None), MemberTest)
        return f"[{self.ref(ref)}]" if tests else self.ref(ref)

    def scope(self, indices: Iterable[Index], conditions: Iterable[Condition]) -> str:
        parts = (self.arguments(indices), self.comma.join(map(self.condition, conditions)))
        return " : ".join(part for part in parts if part)

    def term(self, term: Term) -> str:
        tests = [] if term.summed else [f"[{self.condition(each)}]" for each in term.conditions]
        variable = [] if term.variable is None else [self.ref(term.variable)]
        parts = [*map(self.factor, term.factors), *tests, *variable]
        if abs(term.number) != 1 or not parts:
            parts.insert(0, f"{abs(term.number):.10g}")
        body = self.times.join(parts) + "".join(f"/{self.ref(divisor)}" for divisor in term.divisors)
        return self.sum(self.scope(term.summed, term.conditions)) + body if term.summed else body

    def expression(self, expression: Expression) -> str:
        signed = "".join(
            f" {'-' if term.number < 0 else '+'} {self.term(term)}" for term in expression.summands
        )
        return signed.removeprefix(" + ").strip() or "0"

    def quantifier(self, constraint: Constraint) -> str:
        scope = self.scope(constraint.each, constraint.where)
        lead = self.words("for each " if constraint.each else "if ") if scope else ""
        asked = self.words(f" in {', '.join(constraint.questions)}") if constraint.questions else ""
        return (lead + scope + asked).strip()

    def variable(self, variable: Variable) -> str:
        shown = self.ref(variable[variable.indices])
        if variable.kind == "binary":
            return shown
        lower = f"{self.expression(variable.lower)} {self.signs['<=']} " if variable.lower is not None else ""
        upper = f" {self.signs['<=']} {self.expression(variable.upper)}" if variable.upper is not None else ""
        return lower + shown + upper


class Latex(Text):
    signs = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "<": "<", ">": ">"}
    times, negation, comma = r"\,", r"\lnot ", r",\ "
    both, either = r" \land ", r" \lor "

    def name(self, name: str) -> str:
        return name if len(name) == 1 else rf"\mathit{{{_escaped(name)}}}"

    def words(self, words: str) -> str:
        return rf"\text{{{_escaped(words)}}}"

    def indexed(self, name: str, arguments: str) -> str:
        return f"{name}_{{{arguments}}}"

    def function(self, name: str, over: str, arguments: str) -> str:
        if name == "abs":
            return rf"\left|{arguments}\right|"
        return rf"\operatorname{{{name}}}" + (f"_{{{over}}}" if over else "") + rf"\left({arguments}\right)"

    def sum(self, over: str) -> str:
        return rf"\sum_{{{over}}} "


def _escaped(words: str) -> str:
    return "".join("\\" + letter if letter in "_&%$#{}" else letter for letter in words.replace("\\", "/"))
