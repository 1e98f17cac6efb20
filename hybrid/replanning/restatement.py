"""A declaration restated so that it holds for every plan, and not only for some best one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...facts import Facts
from ..algebra.expressions import Algebra, Term
from ..algebra.indices import Index
from ..algebra.statements import Objective, Question
from ..algebra.symbols import Variable
from ..kit import Plan, Values
from ..model import Model
from .coverage import added_rows, covers
from .links import Link, evident_links

_PARTS = ("rules", "check", "restate")


class Restatement:
    """What `equip(restate=…)` is handed when rows are added to a model, or a plan is given.

    A formulation may leave out plans that are never best, and let a variable be 1 to no purpose. An added row
    can need the first and abuse the second, so the function mends both in `model`, a copy.
    """

    def __init__(
        self, model: Model, facts: Facts, question: Question, held: Sequence[Plan], seeds: Sequence[Plan] = ()
    ) -> None:
        self.model, self.facts = model._copy(), facts
        self.question: str = question.name
        #: The plans whose rows may have to stay as they are.
        self.held: Sequence[Plan] = held
        #: Those, and the plans that the search may begin from.
        self.plans: Sequence[Plan] = [*held, *seeds]
        #: Written rules that still hold, if any do.
        self.rules: Path | None = None
        #: Reads a plan from the variables. It must leave out nothing that `raises` or `held` asks for.
        self.extract: Callable[[Facts, str, Values], Plan] | None = model.kit.extract
        self._links = {link.relation: link for link in evident_links(model)}
        self._pushes = list(_pushes(model, question))
        if model.kit.restate:
            model.kit.restate(self)
        if not held and covers(model, "rules", question):
            self.rules = model.kit.rules
        self.model._questions.setdefault(question.name, question)

    def mentions(self, *variables: Variable) -> bool:
        """Whether an added row or question has one of these variables."""
        return any(variable is each for variable, _ in self._pushes for each in variables)

    def raises(self, *variables: Variable) -> bool:
        """Whether an added row or question might gain if one of these variables were larger."""
        return any(up and variable is each for variable, up in self._pushes for each in variables)

    def link(
        self,
        relation: str,
        expression: Algebra,
        columns: Mapping[str, Index],
        value: str = "",
        labels: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        """The plan has a row where `expression` is 1 or, with a `value` column, a variable is not 0.

        `columns` gives each column's index. `labels` names the members of a column that the plan makes up.
        """
        self._links[relation] = Link(relation, expression, columns, value, labels or {})

    def drop(self, *constraints: str) -> None:
        """Take out families of rows that some valid plan breaks."""
        for name in constraints:
            del (self.model._implied if name in self.model._implied else self.model._constraints)[name]

    def resize(self, index: Index, last: int) -> None:
        """Let an index that was made with `range` run to `last`."""
        self.model._sizes[index.over] = last

    def unused(self, name: str) -> str:
        """This name or, if the model has it already, a longer one."""
        model = self.model
        while name in {*model._variables, *model._parameters, *model._constraints, *model._implied}:
            name += "_"
        return name

    def _ask(self, *objectives: Objective) -> None:
        """Give the question other objectives. Its name stays, for rows and sources go by it."""
        self.model._questions[self.question] = replace(self.model.ask(self.question), objectives=objectives)


def _pushes(model: Model, question: Question) -> Iterator[tuple[object, bool]]:
    """Each variable of what was added, and whether more of it can help. A parameter may have either sign."""
    parts = [part for part in _PARTS if getattr(model.kit, part)]
    lesser: list[tuple[Term, int]] = [
        (term, {"<=": 1, ">=": -1, "==": 0}[row.row.sense])
        for part in parts
        for row in added_rows(model, part, question)
        for term in row.row.difference()
    ]
    if any(question.name not in model._known_to(part).questions for part in parts):
        lesser += [(term, each.sign) for each in question.objectives for term in each.expression.summands]
    if any(row.rows_from for part in parts for row in added_rows(model, part, question)):
        yield from ((variable, True) for variable in model._variables.values())
    for term, sign in lesser:
        if term.variable is not None:
            yield term.variable.symbol, bool(term.factors or term.divisors) or sign * term.number <= 0
