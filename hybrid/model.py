"""The declaration of a model: its sets, parameters, variables, constraints and questions."""

from __future__ import annotations

import copy
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..facts import DataError, Facts, Problem, Relation, Schema, Setting, suggest
from .algebra import sources
from .algebra.expressions import Comparison, Expression, Operand, Parameter, Ref, Variable, terms_of
from .algebra.implication import implication_rows
from .algebra.indices import Index, IndexSet, Source, conditions_of, indices_of
from .algebra.printing import as_latex, as_text
from .algebra.statements import Constraint, Objective, Question, maximize, minimize, require_bound
from .errors import NamedParts, caller_place, mistake
from .kit import Declared, Kit, Values

Indices = Index | Iterable[Index]


class Model:
    """A model as data. The same declaration yields the full and the reduced form."""

    def __init__(self, name: str, schema: Schema, doc: str = "") -> None:
        self.name, self.schema, self.doc = name, schema, doc
        self.kit = Kit()
        self._sets: list[IndexSet] = []
        self._parameters: dict[str, Parameter] = {}
        self._variables: dict[str, Variable] = {}
        self._constraints: dict[str, Constraint] = {}
        self._implied: dict[str, Constraint] = {}
        self._questions: dict[str, Question] = {}
        self._default_question = ""
        self._indices: dict[str, Index] = {}
        self._written_for: dict[str, Declared] = {}
        self.is_extension = False
        # Other sizes for some of the counted sets.
        self._sizes: dict[IndexSet, int] = {}
        # Values of the variables for a solver to begin from.
        self._start: Values | None = None

    def extend(
        self,
        name: str,
        *,
        relations: Iterable[Relation] = (),
        settings: Iterable[Setting] = (),
        checks: Iterable[Callable[[Facts], Iterable[Problem]]] = (),
        doc: str = "",
    ) -> Model:
        """A copy with more facts, to which you add parameters, variables, rows and questions.

        It keeps the readers, the plan's shape, the checker and the pictures. This model stays as it is.
        """
        for part in self._written_for:
            self._known_to(part)
        extension, own = self._copy(), self.schema
        extension.name, extension.doc, extension.is_extension = name, doc or self.doc, True
        extension.schema = Schema(
            [*own.relations, *relations],
            [*own.settings, *settings],
            [*own.checks, *checks],
            own.ampl,
            own.readers,
        )
        return extension

    @property
    def indices(self) -> Mapping[str, Index]:
        """The indices by their letters, with the aliases that variables and rows run over."""
        used = [
            *(each.indices for each in self._variables.values()),
            *(c.each for c in self._constraints.values()),
        ]
        return NamedParts("index", {index.name: index for each in used for index in each} | self._indices)

    @property
    def variables(self) -> Mapping[str, Variable]:
        """The families of variables by name."""
        return NamedParts("variable", self._variables)

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        """The parameters by name."""
        return NamedParts("parameter", self._parameters)

    def index(self, letter: str, over: Source, name: str = "") -> Index:
        """An index over a relation's key, 'relation.column', or what a query or a function returns."""
        sources.check_source(self.schema, over)
        if isinstance(over, str) and sources.is_column(over):
            relation, column = sources.locate(self.schema, over)
            if not column and len(relation.key) != 1:
                raise mistake(f"The key of {over} has several columns.", f"Name one, as '{over}.column'.")
            column = column or relation.key[0]
            over, name = f"{relation.name}.{column}", name or column
        return self._new_index(letter, IndexSet(name or letter, over, False, caller_place()))

    def range(self, letter: str, last: Source | int, name: str = "") -> Index:
        """An index over 1 … last, where last is a number, 'setting.name', a query or a function."""
        source = (lambda facts: last) if isinstance(last, int) else last
        sources.check_source(self.schema, source)
        return self._new_index(letter, IndexSet(name or letter, source, True, caller_place()))

    def parameter(self, name: str, *indices: Index, source: Source, keys: Sequence[str] = ()) -> Parameter:
        """Numbers from 'relation.column', 'setting.name', a query or a function; 'relation' gives 1s."""
        self._require_new(name, {**self._parameters, **self._variables})
        sources.check_source(self.schema, source)
        if isinstance(source, str) and sources.is_column(source):
            relation, column = sources.locate(self.schema, source)
            keys = keys or relation.key
            sources.require_number(relation, column)
            for key in keys:
                sources.require_column(relation, key)
            if len(keys) != len(indices):
                raise mistake(
                    f"{name} has {len(indices)} indices, and {relation.name}'s key is ({', '.join(keys)}).",
                    "Give an index for each key column, or name the columns with keys=.",
                )
        sets = tuple(indices_of(index)[0].over for index in indices)
        self._parameters[name] = Parameter(name, sets, source, tuple(keys), place=caller_place())
        return self._parameters[name]

    def binary(
        self, name: str, *indices: Index, where: Any = None, output: str = "", doc: str = ""
    ) -> Variable:
        return self._variable(name, indices, "binary", 0, 1, where, output, doc)

    def integer(
        self,
        name: str,
        *indices: Index,
        lower: Operand | None = 0,
        upper: Operand | None = None,
        where: Any = None,
        output: str = "",
        doc: str = "",
    ) -> Variable:
        return self._variable(name, indices, "integer", lower, upper, where, output, doc)

    def continuous(
        self,
        name: str,
        *indices: Index,
        lower: Operand | None = 0,
        upper: Operand | None = None,
        where: Any = None,
        output: str = "",
        doc: str = "",
    ) -> Variable:
        return self._variable(name, indices, "continuous", lower, upper, where, output, doc)

    def constraint(
        self,
        name: str,
        row: Comparison,
        *,
        each: Indices = (),
        where: Any = None,
        questions: str | Sequence[str] = (),
        doc: str = "",
    ) -> None:
        """A row for each choice of `each` that meets `where`; in the named questions, or else in all."""
        self._require_new(name, {**self._constraints, **self._implied})
        self._require_row(name, row)
        indices, conditions = indices_of(each), conditions_of(where)
        require_bound(f"constraint {name}", row.difference(), conditions, indices)
        asked = (questions,) if isinstance(questions, str) else tuple(questions)
        self._constraints[name] = Constraint(name, row, indices, conditions, asked, doc, caller_place())

    def redundant(self, name: str, row: Comparison, *, each: Indices = (), doc: str = "") -> None:
        """Rows that every plan keeps anyway. The reduced form gets those for which the rules say add_NAME."""
        self.constraint(name, row, each=each, doc=doc)
        self._implied[name] = self._constraints.pop(name)

    def implies(
        self, name: str, switch: Ref | Variable | Expression, row: Comparison, **options: Any
    ) -> None:
        """`row` holds when `switch`, a binary or 1 − a binary, is 1. Big-M comes from the bounds."""
        self._require_row(name, row)
        for suffix, relaxed in implication_rows(switch, row):
            self.constraint(name + suffix, relaxed, **options)

    def question(
        self,
        name: str,
        *objectives: Objective,
        doc: str = "",
        default: bool = False,
        settings: Callable[[Facts], Mapping[str, Any]] | None = None,
        sweep: Callable[..., Any] | None = None,
        listed: bool = True,
    ) -> None:
        """Objectives are ranked: a later one breaks the ties of the earlier. With none, ask yes or no."""
        if name in self._questions:
            raise mistake(
                f"Question '{name}' is declared twice.", "Rank several objectives in one question()."
            )
        if not all(isinstance(objective, Objective) for objective in objectives):
            raise mistake("An objective needs a direction.", "Wrap it in maximize() or minimize().")
        self._questions[name] = Question(name, objectives, doc, settings, sweep, listed)
        if default or not self._default_question:
            self._default_question = name

    def maximize(self, expression: Operand, name: str = "objective") -> None:
        """The objective of a model with one question."""
        self.question("solve", maximize(expression, name), default=self.is_extension)

    def minimize(self, expression: Operand, name: str = "objective") -> None:
        """The objective of a model with one question."""
        self.question("solve", minimize(expression, name), default=self.is_extension)

    def equip(self, **parts: Any) -> Model:
        """Add parts of the kit, by the names of Kit's fields. They speak only for what is declared so far."""
        for part in parts.keys() - vars(self.kit).keys():
            raise mistake(
                f"A kit has no part '{part}'.{suggest(part, vars(self.kit))}", "See docs/modelling.md."
            )
        self.kit = replace(self.kit, **parts)
        self._written_for |= dict.fromkeys(parts, self._declared())
        if self.kit.extract and not (self.kit.check and self.kit.solution):
            raise mistake(
                "A plan of your own shape cannot be checked against the rows.", "Give check= and solution=."
            )
        return self

    @property
    def questions(self) -> tuple[str, ...]:
        return tuple(name for name, question in self._questions.items() if question.listed) or ("solve",)

    def latex(self) -> str:
        return as_latex(self)

    def __str__(self) -> str:
        return as_text(self)

    def _repr_latex_(self) -> str:
        return self.latex()

    def _copy(self) -> Model:
        other = copy.copy(self)
        vars(other).update(
            {name: each.copy() for name, each in vars(self).items() if isinstance(each, list | dict)}
        )
        return other

    def _declared(self) -> Declared:
        return Declared(frozenset(self._variables), frozenset(self._constraints), frozenset(self._questions))

    def _known_to(self, part: str) -> Declared:
        """What a part of the kit was written for.

        One that was given before any row, or before any question, covers those there are at its first use.
        """
        now = self._declared()
        then = self._written_for.get(part, now)
        then = then._replace(questions=then.questions or now.questions) if then.rows else now
        self._written_for[part] = then
        return then

    def ask(self, name: str | None = None) -> Question:
        """The question of that name, or the default one."""
        known = self._questions or {"solve": Question("solve", ())}
        for constraint in self._constraints.values():
            for unknown in set(constraint.questions) - known.keys():
                cause = f"Constraint {constraint.name} names the unknown question '{unknown}'."
                raise mistake(cause + suggest(unknown, known), "Declare that question.", constraint.place)
        name = name or self._default_question or "solve"
        if name not in known:
            raise DataError(
                f"Model {self.name} has no question '{name}'.{suggest(name, self.questions)}",
                f"Ask one of {', '.join(self.questions)}.",
            )
        return known[name]

    _ask = ask

    def _new_index(self, letter: str, over: IndexSet) -> Index:
        self._sets.append(over)
        index = Index(letter, over)
        self._indices.setdefault(letter, index)
        return index

    def _variable(
        self,
        name: str,
        given: Sequence[Index],
        kind: str,
        lower: Operand | None,
        upper: Operand | None,
        where: Any,
        output: str,
        doc: str,
    ) -> Variable:
        self._require_new(name, {**self._parameters, **self._variables})
        indices, conditions = indices_of(given), conditions_of(where)
        low, high = (
            None
            if bound is None or isinstance(bound, float) and bound == infinite
            else Expression(terms_of(bound))
            for bound, infinite in ((lower, -math.inf), (upper, math.inf))
        )
        terms = [term for bound in (low, high) if bound is not None for term in bound.summands]
        if any(term.variable or term.summed for term in terms):
            raise mistake(f"A bound of {name} holds a variable or a sum.", "State it as a constraint.")
        require_bound(f"variable {name}", terms, conditions, indices)
        sets = tuple(index.over for index in indices)
        self._variables[name] = Variable(
            name, sets, indices, kind, low, high, conditions, output or name, doc
        )
        return self._variables[name]

    @staticmethod
    def _require_new(name: str, taken: Mapping[str, object]) -> None:
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise mistake(f"{name!r} cannot be a name.", "Give the name first; use letters, digits and _.")
        if name in taken:
            raise mistake(f"The name '{name}' is already taken.", "Choose another.")

    @staticmethod
    def _require_row(name: str, row: object) -> None:
        if not isinstance(row, Comparison) or row.sense not in ("<=", ">=", "=="):
            raise mistake(
                f"Constraint {name} is not a linear row.", "Compare two expressions with <=, >= or ==."
            )
