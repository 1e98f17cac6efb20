"""The answer to a question, in the shape of the JSON contract."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...facts import DataError, Facts, Table, require_extra, write_plan
from ..display import DisplayedByReport
from ..kit import Plan, tidy
from ..plans import solution_schema

if TYPE_CHECKING:
    from ..explain.findings import Explanation
    from ..model import Model
    from .options import RunOptions
    from .record import SearchRecord


@dataclass(repr=False)
class Result(DisplayedByReport):
    """The answer to a question. Its fields are those of the JSON that `solve --json` prints."""

    model: str
    question: str
    form: str
    solver: str
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    verified: bool
    size: dict[str, int]
    full_size: dict[str, int] | None
    seconds: dict[str, float]
    summary: dict[str, Any]
    solution: Plan
    objectives: dict[str, float]
    methods: dict[str, str | None]
    reduction: dict[str, dict[str, int]]
    peak_megabytes: float
    warnings: list[str]
    interrupted: bool
    _model: Model = field(compare=False)
    _facts: Facts = field(compare=False)
    _options: RunOptions = field(compare=False)
    _families: dict[str, dict[str, list[int]]] = field(compare=False)
    set: dict[str, Any] | None = None
    scenarios: list[Result] | None = None
    # The short account of why there is no plan, if `solve` was asked for it.
    explanation: Explanation | None = None
    # How the plan differs from the one given as `near` or `start`: `count`, `fewest` and the rows, as `plan`.
    changes: dict[str, Any] | None = None
    # Each improvement in order of time: its seconds, its objective or its bound, and its method.
    history: list[dict[str, Any]] = field(default_factory=list, compare=False)
    # What methods said of the model: method, applies and why.
    notes: list[dict[str, Any]] = field(default_factory=list)
    # If asked for: by family, the rows with `price` and `slack`, and the variables with `reduced_cost`.
    duals: Plan | None = None
    reduced_costs: Plan | None = None

    @property
    def has_plan(self) -> bool:
        """Whether there is a plan. One that fails its check is never given."""
        return self.verified

    @property
    def declaration(self) -> Model:
        """The model that was solved."""
        return self._model

    @property
    def facts(self) -> Facts:
        """The facts, under the settings of this run."""
        return self._facts

    @property
    def options(self) -> RunOptions:
        """How the run was made."""
        return self._options

    @property
    def families(self) -> dict[str, dict[str, list[int]]]:
        """By "variables" and "constraints", each family's size: full, after the rules, after the presolve."""
        return self._families

    def to_dict(self) -> dict[str, Any]:
        """The document that `solve --json` prints."""
        document = {
            each.name: getattr(self, each.name) for each in fields(self) if not each.name.startswith("_")
        }
        document["scenarios"] = (
            None if self.scenarios is None else [each.to_dict() for each in self.scenarios]
        )
        document["size"] = self.size or dict.fromkeys(("variables", "constraints", "nonzeros"))
        document["explanation"] = self.explanation and self.explanation.to_dict()
        return {
            name: value
            for name, value in document.items()
            if value is not None
            or name not in ("set", "scenarios", "explanation", "changes", "duals", "reduced_costs")
        }

    def explain(self, time_limit: float | None = None) -> Explanation:
        """Why there is no plan or, if there is one, what the reduction did."""
        from ..explain.asking import explain_result

        return explain_result(self, time_limit)

    def tables(self) -> dict[str, Table]:
        """The plan's relations, with their columns even where they are empty."""
        tables = {}
        for relation in solution_schema(self._model).relations:
            columns = tuple(column.name for column in relation.columns)
            rows = [
                tuple(row.get(column) for column in columns) for row in self.solution.get(relation.name, [])
            ]
            tables[relation.name] = Table(columns, rows)
        return tables

    def price_tables(self) -> dict[str, Table]:
        """With `duals`: price_NAME for each family of rows, and reduced_cost_NAME for each of variables."""
        return {
            f"{prefix}_{name}": Table(tuple(rows[0]), [tuple(row.values()) for row in rows])
            for prefix, families in (("price", self.duals), ("reduced_cost", self.reduced_costs))
            for name, rows in (families or {}).items()
            if rows
        }

    def frames(self) -> dict[str, Any]:
        """The plan as pandas data frames."""
        pandas = require_extra("pandas", "pandas")
        return {
            name: pandas.DataFrame(table.rows, columns=table.columns) for name, table in self.tables().items()
        }

    def write(self, path: str | Path, dialect: str | None = None, *, force: bool = False) -> None:
        """Write the plan. It replaces only an earlier plan unless `force` is given, and never a source."""
        if not self.has_plan:
            raise DataError(
                f"There is no plan to write: the status is {self.status}.", "Look at the result first."
            )
        write_plan(self.tables() | self.price_tables(), path, self._facts, dialect, force)

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {self.objective:,.10g}"
        return f"<{self.model} {self.question} ({self.form}): {self.status}{objective}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `results` holds what was reached, with the best plan so far last.

    From `explain`, it is `explanation` that holds what was reached.
    """

    def __init__(self, results: list[Result], explanation: Explanation | None = None) -> None:
        super().__init__()
        self.results, self.explanation = results, explanation


def result_of(record: SearchRecord, options: RunOptions) -> Result:
    question, verdict = record.question, None if record.unbounded else record.verdict
    ranked = list(zip(question.objectives, record.ranks, strict=False)) if verdict else []
    objective = tidy(ranked[0][0].sign * ranked[0][1]) if ranked else None
    bound = gap = None
    if objective is not None and record.proven(0):
        bound, gap = objective, 0.0
    elif question.objectives and math.isfinite(record.bounds[0]) and not record.unbounded:
        bound = tidy(question.objectives[0].sign * record.bounds[0])
        gap = None if objective is None else abs(bound - objective) / max(abs(bound), abs(objective))
    size, warnings = record.size, [*(verdict.warnings if verdict else ()), *record.warnings]
    if options.sizes_only:
        size = dict(record.full_size or {}) if options.form == "full" else size if record.sized else {}
        if not size and not record.interrupted:
            warnings.append(f"Time ran out before the {options.form} form was counted. Raise --time-limit.")
    return Result(
        model=record.model.name,
        question=question.name,
        form=options.form,
        solver=options.solver,
        status=record.status,
        objective=objective,
        bound=bound,
        gap=None if gap is None else tidy(gap),
        verified=verdict is not None,
        size=size,
        full_size=record.full_size,
        seconds={"load": 0.0, **record.seconds, "total": 0.0},
        summary=tidy(verdict.summary) if verdict else {},
        solution=record.plan or {} if verdict else {},
        objectives={each.name: tidy(each.sign * value) for each, value in ranked},
        methods=record.methods,
        reduction=record.reduction,
        peak_megabytes=round(record.peak_megabytes, 1),
        warnings=warnings,
        history=sorted(record.history, key=lambda entry: entry["seconds"]),
        notes=record.notes,
        interrupted=record.interrupted,
        _model=record.model,
        _facts=record.facts,
        _options=replace(options, progress=None),
        _families=record.families,
    )
