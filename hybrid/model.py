"""The declaration of a model: its sets, parameters, variables, constraints and questions."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..facts import DataError, Facts, Problem, Relation, Schema, Setting, suggest
from .algebra.conditions import Comparison, Condition, conditions_of
from .algebra.declaring import new_parameter, new_set, new_subset, new_variable, rows_of
from .algebra.expressions import Algebra, Operand
from .algebra.functions import Indices
from .algebra.implication import implication_rows
from .algebra.indices import Index, IndexSet, scope_of
from .algebra.linearising import Linearised
from .algebra.listing import Listing
from .algebra.sources import checked_source
from .algebra.statements import Constraint, Objective, Question, maximize, minimize, require_bound
from .algebra.symbols import Parameter, Tuples, Variable
from .errors import NamedParts, caller_place, described, mistake
from .kit import Declared, Kit, Plan, Values


class Model:
    """A model as data. The same declaration yields the full and the reduced form."""

    def __init__(self, name: str, schema: Schema | None = None, doc: str = "") -> None:
        self.name, self.schema, self.doc = name, schema or Schema([]), doc
        self.kit = Kit()
        self._sets: list[IndexSet] = []
        self._parameters: dict[str, Parameter] = {}
        self._variables: dict[str, Variable] = {}
        self._auxiliaries: list[Variable] = []
        self._constraints: dict[str, Constraint] = {}
        self._implied: dict[str, Constraint] = {}
        self._questions: dict[str, Question] = {}
        self._default_question = ""
        self._indices: dict[str, Any] = {}
        self._written_for: dict[str, Declared] = {}
        self.is_extension = False
        # Other sizes for some of the counted sets.
        self._sizes: dict[IndexSet, int] = {}
        # The MPS or LP file that the model was read from, and the numbers of its parameters as tables.
        self._file: str | None = None
        self._tables: dict[Any, Any] = {}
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

    def index(
        self,
        letter: str,
        over: Any,
        name: str = "",
        *,
        within: Indices = (),
        keys: Sequence[str] = (),
        order: Any = None,
        cyclic: bool = False,
    ) -> Any:
        """An index over a relation's key, 'relation.column', a list, or what a query or a function returns.

        With `within`, it runs over a subset of that index's set, or over tuples of several, such as arcs;
        `over` may then be a condition. `order` is 'value', 'rows', a column, a list or a function of a
        member. In a `cyclic` set, the first member follows the last.
        """
        if not (letters := scope_of(within)[0]):
            return self._new_index(letter, new_set(self.schema, letter, over, name, order, cyclic))
        if order is not None or cyclic:
            raise mistake(
                "A subset has the order of its set.", "Give order= and cyclic= to that set's index."
            )
        subset = new_subset(
            self.schema, name or f"{letter}_set" * (len(letters) == 1) or letter, over, within, keys
        )
        index = subset if letters[1:] else Index(letter, letters[0].over, subset)
        self._indices.setdefault(letter, index)
        return index

    def range(self, letter: str, last: Any, name: str = "", *, cyclic: bool = False) -> Index:
        """An index over 1 … last, where last is a number, 'setting.name', a query or a function."""
        source = checked_source(self.schema, last)
        return self._new_index(letter, IndexSet(name or letter, source, True, caller_place(), cyclic=cyclic))

    def parameter(
        self, name: str, *indices: Index | Tuples, source: Any, keys: Sequence[str] = ()
    ) -> Parameter:
        """Numbers from 'relation.column', 'setting.name', a query, a function, a dict, or an expression
        of other parameters; 'relation' gives 1s."""
        self._require_new(name, {**self._parameters, **self._variables})
        self._parameters[name] = new_parameter(self.schema, name, indices, source, keys)
        return self._parameters[name]

    def binary(
        self,
        name: str,
        *indices: Index | Tuples,
        where: Any = None,
        output: str = "",
        doc: str = "",
        keep_zeros: bool = False,
    ) -> Variable:
        """Variables of 0 or 1. `output` names their relation in the plan, which may `keep_zeros`."""
        return self._variable(new_variable(name, indices, "binary", 0, 1, where), output, doc, keep_zeros)

    def integer(
        self,
        name: str,
        *indices: Index | Tuples,
        lower: Operand | None = 0,
        upper: Operand | None = None,
        where: Any = None,
        output: str = "",
        doc: str = "",
        keep_zeros: bool = False,
    ) -> Variable:
        """Whole-numbered variables between bounds, which are numbers, parameters or None."""
        return self._variable(
            new_variable(name, indices, "integer", lower, upper, where), output, doc, keep_zeros
        )

    def continuous(
        self,
        name: str,
        *indices: Index | Tuples,
        lower: Operand | None = 0,
        upper: Operand | None = None,
        where: Any = None,
        output: str = "",
        doc: str = "",
        keep_zeros: bool = False,
    ) -> Variable:
        """Real variables between bounds, which are numbers, parameters or None."""
        return self._variable(
            new_variable(name, indices, "continuous", lower, upper, where), output, doc, keep_zeros
        )

    def constraint(
        self,
        name: str,
        row: Condition,
        *,
        each: Indices = (),
        where: Any = None,
        questions: str | Sequence[str] = (),
        doc: str = "",
        lazy: bool = False,
    ) -> None:
        """A row for each choice of `each` that meets `where`; in the named questions, or else in all.

        Of rows that are joined with |, one at least must hold. A solver gets `lazy` rows only once a
        plan has broken them.
        """
        self._require_new(name, {**self._constraints, **self._implied})
        rows, (indices, conditions) = rows_of(name, row, either=True), scope_of(each)
        conditions += conditions_of(where)
        require_bound(
            f"constraint {name}", [term for one in rows for term in one.difference()], conditions, indices
        )
        asked = (questions,) if isinstance(questions, str) else tuple(questions)
        linearised = Linearised(
            Constraint(name, rows[0], indices, conditions, asked, doc, caller_place(), lazy=lazy)
        )
        linearised.constraint(row)
        self._adopt(linearised)

    def lazy(
        self,
        name: str,
        rows: Callable[[Facts, Plan], Iterable[Condition]],
        *,
        questions: str | Sequence[str] = (),
        doc: str = "",
    ) -> None:
        """Rows that are too many to write down. `rows(facts, plan)` gives some that the plan breaks, if any.

        Each must hold for every valid plan. A plan that breaks none of those given for it is valid.
        """
        if not callable(rows):
            raise mistake(
                f"The rows of {name} must come from a function of the facts and a plan.",
                "For rows that can be written down, use constraint(…, lazy=True).",
            )
        always = Comparison.always()
        self.constraint(
            name, always, where=Comparison(always.left, "<", always.right), questions=questions, doc=doc
        )
        self._constraints[name] = replace(self._constraints[name], rows_from=rows)

    def redundant(self, name: str, row: Condition, *, each: Indices = (), doc: str = "") -> None:
        """Rows that every plan keeps anyway. The reduced form gets those for which the rules say add_NAME."""
        self.constraint(name, row, each=each, doc=doc)
        self._implied[name] = self._constraints.pop(name)

    def implies(self, name: str, switch: Algebra, row: Condition, **options: Any) -> None:
        """`row` holds when `switch`, a binary or 1 − a binary, is 1. Big-M comes from the bounds."""
        for suffix, relaxed in implication_rows(switch, *rows_of(name, row)):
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
        linearised = Linearised(
            Constraint(f"{name}.objective", Comparison.always(), (), (), (name,), place=caller_place())
        )
        objectives = tuple(map(linearised.objective, objectives))
        self._adopt(linearised)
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
        """The names of the questions."""
        return tuple(name for name, question in self._questions.items() if question.listed) or ("solve",)

    def latex(self) -> str:
        """The declaration as LaTeX. `str(model)` gives it as text."""
        return self._listing().latex()

    def __str__(self) -> str:
        return self._listing().text()

    def _repr_latex_(self) -> str:
        return self.latex()

    def _listing(self) -> Listing:
        parts = (self._questions, self._constraints, self._implied, self._variables, self._parameters)
        return Listing(*(list(each.values()) for each in parts))  # type: ignore[arg-type]

    def _adopt(self, linearised: Linearised) -> None:
        self._constraints |= {each.name: each for each in linearised.constraints}
        self._auxiliaries += linearised.variables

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

    def _new_index(self, letter: str, over: IndexSet) -> Index:
        self._sets.append(over)
        index = Index(letter, over)
        self._indices.setdefault(letter, index)
        return index

    def _variable(self, family: Variable, output: str, doc: str, keep_zeros: bool) -> Variable:
        self._require_new(family.name, {**self._parameters, **self._variables})
        self._variables[family.name] = replace(
            family, output=output or family.name, doc=doc, keep_zeros=keep_zeros
        )
        return self._variables[family.name]

    @staticmethod
    def _require_new(name: str, taken: Mapping[str, object]) -> None:
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise mistake(
                f"A name cannot be {described(name)}.", "Give the name first; use letters, digits and _."
            )
        if name in taken:
            raise mistake(f"The name '{name}' is already taken.", "Choose another.")
