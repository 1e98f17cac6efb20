"""The public ways to get at a model's program without solving it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from ...facts import DataError, Options, whole_file
from ..assembly.instance import Instance
from ..assembly.matrix import Built, build
from ..inputs import Sources, facts_for, read_facts
from ..model import Model
from ..pipeline import presolve_for, require_buildable
from ..replanning.stages import as_declared
from ..rules.support import derived_program, find_support
from ..run.options import MAX_VARIABLES, RunOptions
from .editable import Editable
from .files import Listing

_NEGATED = "The objective is negated: this file minimises, and the maximum is minus its optimum."
_SENSE_IGNORED = (
    "The file maximises by an OBJSENSE section. CBC 2.10 ignores it and minimises, and GLPK refuses it. "
    "For those, add --portable or write a .lp file."
)


def export(
    model: Model,
    sources: Sources,
    path: str | Path,
    question: str | None = None,
    *,
    form: str = "reduced",
    rules: str = "all",
    skip: Collection[str] = (),
    max_variables: int = MAX_VARIABLES,
    portable: bool = False,
    **how: Any,
) -> dict[str, Any]:
    """Write what the solver would get as a .lp or .mps file. Also takes settings, map and reading.

    MPS has no way to say "maximise" that every reader knows. With `portable`, such a file minimises the
    negated objective, and the answer has `negated`.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise DataError(f"{path}: a program cannot be written in this format", "Name a .lp or a .mps file")
    options = RunOptions(form, rules=rules, skip=skip, max_variables=max_variables)
    built = _built(_instance(model, sources, question, **how), options)
    program, asked = built.program, built.instance.question
    if form != "full" and "presolve" not in skip:
        presolved = presolve_for(model, program, options)
        # Where the presolve finds that no optimum exists, the file must let a solver find the same.
        program = (
            program if presolved.status in ("infeasible", "unbounded_or_infeasible") else presolved.program
        )
    maximising_mps = suffix == ".mps" and _sign(built) < 0
    negated, title = maximising_mps and portable, f"{model.name}_{asked.name}_{form}"
    listing = Listing(title, program, 1, _NEGATED) if negated else Listing(title, program, _sign(built))
    with (
        whole_file(
            path, sources=[*built.instance.facts.sources, *filter(None, [model._file])], keep="unsigned"
        ) as draft,
        draft.open("w", encoding="ascii", newline="\n") as stream,
    ):
        stream.writelines(f"{line}\n" for line in (listing.lp() if suffix == ".lp" else listing.mps()))
    warnings = [str(warning) for warning in built.instance.facts.warnings]
    if maximising_mps:
        warnings.append(_NEGATED if negated else _SENSE_IGNORED)
    if len(asked.objectives) > 1:
        warnings.append(
            f"{asked.name} ranks its objectives; the file holds the first, {asked.objectives[0].name}."
        )
    warnings += [
        f"The rows of {each.name} come from a function, so the file lacks them."
        for each in built.instance.constraints
        if each.rows_from
    ]
    if asked.sweep:
        warnings.append(
            f"{asked.name} can sweep over scenarios, and the file holds the one of the given settings."
        )
    size = {"variables": program.variables, "constraints": program.constraints, "nonzeros": program.nonzeros}
    return {
        "model": model.name,
        "question": asked.name,
        "form": form,
        "path": str(path),
        "size": size,
        "negated": negated,
        "warnings": warnings,
    }


def to_mip(
    model: Model,
    sources: Sources,
    question: str | None = None,
    *,
    form: str = "reduced",
    rules: str = "all",
    max_variables: int = MAX_VARIABLES,
    **how: Any,
) -> Editable:
    """The program before the presolve, as a mip.Model. Also takes settings, map and reading."""
    built = _built(
        _instance(model, sources, question, **how), RunOptions(form, rules=rules, max_variables=max_variables)
    )
    return Editable(built, _sign(built))


def derived_rules(model: Model, sources: Sources, question: str | None = None, **how: Any) -> str:
    """The rules that the algebra yields on these facts, as ASP. Also takes settings, map and reading."""
    return derived_program(_instance(model, sources, question, **how), "auto")


def _instance(
    model: Model,
    sources: Sources,
    question: str | None,
    settings: Mapping[str, object] | None = None,
    map: str | Path | None = None,
    reading: Options | None = None,
) -> Instance:
    asked = model.ask(question)
    facts = facts_for(asked, read_facts(model, sources, settings, map, reading))
    return Instance(as_declared(model, facts, asked), facts, asked)


def _built(instance: Instance, options: RunOptions) -> Built:
    if options.form == "hybrid" and instance.model.kit.strategy:
        raise DataError(
            f"The hybrid form of {instance.model.name} is a method, not a single program",
            "Use the form reduced or full",
        )
    if options.form == "full" or options.rules == "none":
        require_buildable(instance, options)
    return build(instance, None if options.form == "full" else find_support(instance, options.rules))


def _sign(built: Built) -> int:
    objectives = built.instance.question.objectives
    return objectives[0].sign if objectives else 1
