"""A careful CP-SAT model of each problem, to compare with. OR-Tools and CBC cannot share a process."""

import importlib.util
import time
from functools import partial
from typing import Any

from ...facts import DataError, Facts
from ...hybrid.worker import call

# The relative gap at which a run on a large plant counts as good enough, for us and for the peer.
SMALL_GAP = 1e-3


def run_peer(
    model: str, facts: Facts, question: str, time_limit: float = 60, threads: int = 2
) -> dict[str, Any]:
    """Status, objective, bound, peak megabytes and seconds, which leave out the start and the imports."""
    if importlib.util.find_spec("ortools") is None:
        raise DataError(
            "This needs the package 'ortools', which is not installed",
            "Install factmip with the extra 'cpsat': pip install 'factmip[cpsat]'",
        )
    answer, peak = call(partial(_solve, model, facts, question, time_limit, threads), fresh=True)
    return answer | {"peak_megabytes": round(peak, 1)}


def _solve(model: str, facts: Facts, question: str, time_limit: float, threads: int) -> dict[str, Any]:
    peer = importlib.import_module(f".{model}", __name__)
    started = time.monotonic()
    answer: dict[str, Any] = peer.solve(facts, question, time_limit, threads)
    return {"seconds": time.monotonic() - started} | answer
