"""Rebuilds the program at each stage of the reduction, in a child process and within limits."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..facts import DataError
from ..hybrid import OutOfMemory, Result, SolveError
from ..hybrid.assembly.count import count_families
from ..hybrid.assembly.instance import Instance
from ..hybrid.assembly.matrix import build
from ..hybrid.explain.reduction import Reduction, reduce, tally
from ..hybrid.worker import Channel, Worker, follow
from ..presolve import Labels, Program
from ..presolve.program import Ints

# Processor time, so that a page is the same on a busy machine.
SECONDS = 5.0
MEGABYTES = 2_000
FULL_VARIABLES, FULL_ROWS = 300_000, 600_000
JOINED_ROWS = 8_000_000
# A pattern has at most this many cells each way.
RESOLUTION = 140


@dataclass(frozen=True)
class Pattern:
    """A matrix, coarsely. `cells` holds the variable family of a non-zero in each cell, or −1.

    A program that was counted and not built has no cells.
    """

    columns: dict[str, int]
    rows: dict[str, int]
    nonzeros: int | None = None
    cells: Ints | None = None


@dataclass
class Stages:
    """`patterns` is by stage: full, rules, presolve. `note` says why something is missing."""

    patterns: dict[str, Pattern] = field(default_factory=dict)
    reduction: Reduction | None = None
    note: str = ""


def stages_of(result: Result) -> Stages:
    stages = Stages()
    if result.interrupted:
        stages.note = "The run was interrupted, so the program was not rebuilt for this page."
        return stages
    # What the run itself could afford, the page can afford once more.
    spent = sum(result.seconds[stage] for stage in ("rules", "build", "presolve")) * (not result.scenarios)
    megabytes = min(MEGABYTES, result.options.memory_limit or MEGABYTES)
    try:
        with Worker[tuple[str, Pattern] | Reduction](partial(_rebuild, result), megabytes) as worker:
            allowed = worker.usage.processor_seconds() + SECONDS + spent
            for found in follow([worker], lambda: worker.usage.processor_seconds() > allowed):
                if isinstance(found, Reduction):
                    stages.reduction = found
                else:
                    stages.patterns[found[0]] = found[1]
    except (DataError, OutOfMemory):
        pass
    except SolveError as error:
        stages.note = f"The program could not be rebuilt for this page: {str(error).splitlines()[-1]}"
    if stages.reduction is None and not stages.note:
        stages.note = "The reduced form is too large to rebuild for a page; try factmip explain."
    return stages


def _rebuild(result: Result, channel: Channel[tuple[str, Pattern] | Reduction]) -> None:
    model, send = result.declaration, channel.send

    def instance() -> Instance:
        return Instance(model, result.facts, model.ask(result.question), JOINED_ROWS)

    counts = count_families(instance())
    send(("full", Pattern(counts["variables"], counts["constraints"])))
    built, presolved = reduce(instance(), result.options)
    send(("rules", pattern_of(built.program)))
    if presolved is not None:
        send(("presolve", pattern_of(presolved.program)))
    send(tally(built, presolved))
    most = min(FULL_VARIABLES, result.options.max_variables)
    if sum(counts["variables"].values()) <= most and sum(counts["constraints"].values()) <= FULL_ROWS:
        send(("full", pattern_of(build(instance()).program)))


def pattern_of(program: Program) -> Pattern:
    entries = program.matrix.tocoo()
    height, width = min(RESOLUTION, program.constraints), min(RESOLUTION, program.variables)
    cells = np.full((height, width), -1)
    down = entries.row.astype(np.int64) * height // max(1, program.constraints)
    across = entries.col.astype(np.int64) * width // max(1, program.variables)
    cells[down, across] = program.column_labels.family_of[entries.col]
    return Pattern(_counts(program.column_labels), _counts(program.row_labels), program.nonzeros, cells)


def _counts(labels: Labels) -> dict[str, int]:
    counts = np.bincount(labels.family_of, minlength=len(labels.families))
    return dict(zip(labels.families, counts.tolist(), strict=True))
