"""The keywords that say how a run is made. Each is a field of RunOptions, which has its default."""

import functools
import inspect
from collections.abc import Callable, Collection
from dataclasses import fields
from typing import ParamSpec, TypedDict, TypeVar

from ...facts import DataError, suggest
from .options import Progress, RunOptions

Given = ParamSpec("Given")
Answer = TypeVar("Answer")


class CompareKeywords(TypedDict, total=False):
    """
    solver: "cbc", "highs" or "scip".
    time_limit: Seconds for the whole run, which then ends with the best plan so far.
    threads: The cores to use. With 1, the same input gives the same plan.
    seed: The solvers' random seed.
    rules: "all", "auto" (only those derived from the algebra), "written" (only the model's own) or "none".
    skip: Presolve passes or automatic methods to leave out; "presolve" is every pass.
    max_variables: A larger full form is refused.
    memory_limit: Megabytes, beyond which the run is stopped.
    sizes_only: Count the full form, build the reduced one, and solve nothing.
    progress: Is called with a Progress many times a second.
    gap: Stop, with the status feasible, once the plan is within this share of the bound: 0.01 is 1 %.
    duals: Add `duals` and `reduced_costs`, which for a MIP are those of the LP with the integers fixed.
    """

    solver: str
    time_limit: float | None
    threads: int | None
    seed: int
    rules: str
    skip: Collection[str]
    max_variables: int
    memory_limit: float | None
    sizes_only: bool
    progress: Callable[[Progress], None] | None
    gap: float
    duals: bool


class Keywords(CompareKeywords, total=False):
    """
    form: "full", "reduced" or "hybrid".
    """

    form: str


class UnknownKeyword(DataError, TypeError):
    """Bad usage, and also what Python raises for such a call."""


def takes(keywords: type) -> Callable[[Callable[Given, Answer]], Callable[Given, Answer]]:
    """Spell a function's **options out in its signature and its help, and refuse any other keyword."""
    described = (Keywords, CompareKeywords) if keywords is Keywords else (keywords,)
    options = [
        inspect.Parameter(
            each.name, inspect.Parameter.KEYWORD_ONLY, default=each.default, annotation=each.type
        )
        for each in fields(RunOptions)
        if each.name in keywords.__annotations__
    ]

    def decorate(function: Callable[Given, Answer]) -> Callable[Given, Answer]:
        signature = inspect.signature(function)
        signature = signature.replace(parameters=[*list(signature.parameters.values())[:-1], *options])
        known = list(signature.parameters)

        @functools.wraps(function)
        def checked(*arguments: Given.args, **given: Given.kwargs) -> Answer:
            for name in given.keys() - known:
                raise UnknownKeyword(
                    f"{function.__name__}() has no keyword '{name}'.{suggest(name, known)}",
                    f"Use one of {', '.join(known[2:])}.",
                )
            return function(*arguments, **given)

        vars(checked)["__signature__"] = signature
        checked.__doc__ = "\n".join(inspect.cleandoc(each.__doc__ or "") for each in (function, *described))
        return checked

    return decorate
