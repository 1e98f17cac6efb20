"""How a run is made, as opposed to what it is asked."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ...facts import DataError, suggest
from ...presolve import PASSES
from ..automatic import METHODS
from ..solvers.guarded import SOLVERS

FORMS = ("full", "reduced", "hybrid")
RULES = ("all", "auto", "written", "none")
SKIPPABLE = ("presolve", *PASSES, "independent_blocks", *METHODS)
MAX_VARIABLES = 5_000_000


@dataclass(frozen=True)
class Progress:
    """Where a run stands: its stage, its seconds so far, its best objective and its bound."""

    stage: str
    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class RunOptions:
    """How a run was made: the keywords of `solve`, with their defaults."""

    """How a run was made. The fields are the keywords of `solve`."""

    form: str = "hybrid"
    solver: str = "cbc"
    time_limit: float | None = None
    # Unset: hybrid races on all cores, and a single MIP gets one thread.
    threads: int | None = None
    seed: int = 0
    rules: str = "all"
    skip: Collection[str] = ()
    max_variables: int = MAX_VARIABLES
    memory_limit: float | None = None
    sizes_only: bool = False
    progress: Callable[[Progress], None] | None = None
    gap: float = 0.0
    duals: bool = False

    def __post_init__(self) -> None:
        named = [
            ("form", self.form, FORMS),
            ("solver", self.solver, SOLVERS),
            ("choice of rules", self.rules, RULES),
        ]
        for what, value, choices in [
            *named,
            *(("presolve pass or method", name, SKIPPABLE) for name in self.skip),
        ]:
            if value not in choices:
                raise DataError(
                    f"There is no {what} '{value}'.{suggest(value, choices)}",
                    f"Use one of {', '.join(choices)}.",
                )
        for name in ("time_limit", "threads", "max_variables", "memory_limit"):
            if (number := getattr(self, name)) is not None and not number > 0:
                raise DataError(f"{name} is {number}.", "Give a number above 0, or leave it out.")
        if not isinstance(self.gap, int | float) or not 0 <= self.gap < 1:
            raise DataError(f"gap is {self.gap!r}.", "Give a share from 0 to below 1: 0.01 is one per cent.")

    @property
    def automatic(self) -> bool:
        """Whether a declaration goes to the automatic methods, or to the solver alone."""
        return self.form == "hybrid" and not {*METHODS} - {"plain_mip"} <= {*self.skip}

    @property
    def processes(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.threads or cores or 1

    def reading_progress(self, started: float) -> Callable[[int, int], None] | None:
        if (report := self.progress) is None:
            return None
        return lambda done, total: report(
            Progress(f"load {done / max(total, 1):.0%}", time.monotonic() - started, None, None)
        )
