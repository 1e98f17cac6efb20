"""A declaration as algebra, in plain text and in LaTeX."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .expressions import Absent, Comparison, Expression, Ref, Term, Variable
from .indices import Argument, Condition, Index, Order
from .statements import Constraint

if TYPE_CHECKING:
    from ..model import Model


class Text:
    """Plain-text notation. LaTeX overrides the spelling and keeps the structure."""

    signs = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "<": "<", ">": ">"}
    times, negation, comma = "·", "not ", ", "

    def name(self, name: str) -> str:
        return name

    def words(self, words: str) -> str:
        return words

    def indexed(self, name: str, arguments: str) -> str:
        return f"{name}[{arguments}]"

    def sum(self, over: str) -> str:
        return f"Σ({over}) "

    def arguments(self, arguments: Iterable[Argument]) -> str:
        return ",".join(self.name(repr(argument)) for argument in arguments)

    def ref(self, ref: Ref) -> str:
        name = self.name(ref.symbol.name)
        return self.indexed(name, self.arguments(ref.arguments)) if ref.arguments else name

    def condition(self, condition: Condition) -> str:
        if isinstance(condition, Ref):
            return self.ref(condition)
        if isinstance(condition, Absent):
            return self.negation + self.ref(condition.ref)
        if isinstance(condition, Order):
            left, right = self.arguments([condition.left]), self.arguments([condition.right])
            return f"{left} {self.signs[condition.sense]} {right}"
        assert isinstance(condition, Comparison)
        left, right = self.expression(condition.left), self.expression(condition.right)
        return f"{left} {self.signs[condition.sense]} {right}"

    def scope(self, indices: Iterable[Index], conditions: Iterable[Condition]) -> str:
        parts = (self.arguments(indices), self.comma.join(map(self.condition, conditions)))
        return " : ".join(part for part in parts if part)

    def term(self, term: Term) -> str:
        parts = [self.ref(ref) for ref in (*term.factors, *([term.variable] if term.variable else []))]
        if abs(term.number) != 1 or not parts:
            parts.insert(0, f"{abs(term.number):.10g}")
        body = self.times.join(parts) + "".join(f"/{self.ref(divisor)}" for divisor in term.divisors)
        return (
            self.sum(self.scope(term.summed, term.conditions)) + body
            if term.summed or term.conditions
            else body
        )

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

    def lines(self, model: Model) -> list[tuple[str, str, str]]:
        lines = []
        for question in model._questions.values():
            for rank, objective in enumerate(question.objectives if question.listed else ()):
                verb = ("then " if rank else "") + ("maximise" if objective.sign < 0 else "minimise")
                asked = self.words(f"in {question.name}") if len(model._questions) > 1 else ""
                lines.append((verb, self.expression(objective.expression), asked))
        for constraint in model._constraints.values():
            lines.append((constraint.name, self.condition(constraint.row), self.quantifier(constraint)))
        for constraint in model._implied.values():
            lines.append(
                (constraint.name, self.condition(constraint.row), self.words("where the rules add it"))
            )
        for variable in model._variables.values():
            where = self.words("where ") + self.scope((), variable.where) if variable.where else ""
            lines.append((variable.kind, self.variable(variable), where))
        return lines


class Latex(Text):
    signs = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "<": "<", ">": ">"}
    times, negation, comma = r"\,", r"\lnot ", r",\ "

    def name(self, name: str) -> str:
        return name if len(name) == 1 else rf"\mathit{{{_escaped(name)}}}"

    def words(self, words: str) -> str:
        return rf"\text{{{_escaped(words)}}}"

    def indexed(self, name: str, arguments: str) -> str:
        return f"{name}_{{{arguments}}}"

    def sum(self, over: str) -> str:
        return rf"\sum_{{{over}}} "


def _escaped(words: str) -> str:
    return "".join("\\" + letter if letter in "_&%$#{}" else letter for letter in words.replace("\\", "/"))


def as_text(model: Model) -> str:
    lines = Text().lines(model)
    width = max((len(name) for name, _, _ in lines), default=0)
    return "\n".join(f"{name:<{width}}  {algebra}    {scope}".rstrip() for name, algebra, scope in lines)


def as_latex(model: Model) -> str:
    notation = Latex()
    rows = [
        rf"& {notation.words(name)} && {algebra} && {scope}" for name, algebra, scope in notation.lines(model)
    ]
    return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"
