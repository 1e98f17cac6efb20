"""A whole declaration, a line for each statement, in plain text and in LaTeX."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from .expressions import Expression
from .printing import Latex, Text
from .statements import Constraint, Question
from .symbols import Formula, Parameter, Variable


class Listing(NamedTuple):
    questions: Sequence[Question]
    constraints: Sequence[Constraint]
    implied: Sequence[Constraint]
    variables: Sequence[Variable]
    parameters: Sequence[Parameter]

    def text(self) -> str:
        lines = list(self._lines(Text()))
        width = max((len(name) for name, _, _ in lines), default=0)
        return "\n".join(f"{name:<{width}}  {algebra}    {scope}".rstrip() for name, algebra, scope in lines)

    def latex(self) -> str:
        notation = Latex()
        rows = [
            rf"& {notation.words(name)} && {algebra} && {scope}"
            for name, algebra, scope in self._lines(notation)
        ]
        return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"

    def _lines(self, notation: Text) -> Iterator[tuple[str, str, str]]:
        for question in self.questions:
            for rank, objective in enumerate(question.objectives if question.listed else ()):
                verb = ("then " if rank else "") + ("maximise" if objective.sign < 0 else "minimise")
                asked = notation.words(f"in {question.name}") if len(self.questions) > 1 else ""
                stated = objective.expression if objective.stated is None else objective.stated
                yield verb, notation.expression(stated), asked
        for constraint in self.constraints:
            if constraint.rows_from is not None:
                source = getattr(constraint.rows_from, "__name__", "a function")
                asked = notation.quantifier(replace(constraint, where=()))
                yield constraint.name, notation.words(f"rows from {source}"), asked
            elif constraint.stated is not None:
                yield constraint.name, notation.condition(constraint.stated), notation.quantifier(constraint)
        for constraint in self.implied:
            yield (
                constraint.name,
                notation.condition(constraint.row),
                notation.words("where the rules add it"),
            )
        for variable in self.variables:
            where = notation.words("where ") + notation.scope((), variable.where) if variable.where else ""
            yield variable.kind, notation.variable(variable), where
        for parameter in self.parameters:
            if isinstance(formula := parameter.source, Formula):
                value = notation.expression(Expression(formula.terms))
                yield "parameter", f"{notation.ref(parameter[formula.onto])} = {value}", ""
