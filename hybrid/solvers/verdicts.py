"""Whether the outcome of a presolved program stands for the program as it was built."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...presolve import tolerances
from ...presolve.program import Floats, Program
from .evidence import meets
from .protocol import Outcome
from .ranges import rounding_blur
from .scaling import row_noise


def unless_blurred(program: Program, outcome: Outcome, values: Floats) -> Outcome:
    """Withholds the proof where the last digit of the data decides the objective."""
    blur, costs = rounding_blur(program, values), np.abs(program.cost)
    if blur.sum() <= tolerances.BLUR * (costs @ np.abs(values) + costs[costs > 0].min(initial=1.0)):
        return outcome
    doubt = (
        f"The result is not proven: in row {program.row_labels.name(int(blur.argmax()))} a small term makes "
        "up the difference of large ones, which 16 digits cannot tell. Choose units that bring them closer."
    )
    return replace(outcome, status="feasible", bound=program.objective(values) - blur.sum(), doubt=doubt)


def borne_out(program: Program, outcome: Outcome, best: Floats | None) -> bool:
    """Whether the best plan that is known agrees with what was concluded of the presolved program."""
    if outcome.status != "optimal" or outcome.objective is None:
        # What is left of a large sum carries its rounding error, and the solver cannot know that.
        return outcome.status != "infeasible" or best is None and not row_noise(program).any()
    if outcome.values is None or best is None:
        return False
    return meets(program, outcome.values, min(outcome.objective, program.objective(best)))
