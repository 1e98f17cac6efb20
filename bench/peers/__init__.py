"""A careful CP-SAT model of each problem, to compare with. OR-Tools and CBC cannot share a process."""

import importlib.util
import json
import pickle
import subprocess
import sys
from typing import Any

from ...facts import DataError, Facts
from ...hybrid import SolveError

# The relative gap at which a run on a large plant counts as good enough, for us and for the peer.
SMALL_GAP = 1e-3


def run_peer(
    model: str, facts: Facts, question: str, time_limit: float = 60, threads: int = 2
) -> dict[str, Any]:
    """The peer's status, objective, bound and seconds, which leave out its start, imports and reading."""
    if importlib.util.find_spec("ortools") is None:
        raise DataError(
            "This needs the package 'ortools', which is not installed",
            "Install factmip with the extra 'cpsat': pip install 'factmip[cpsat]'",
        )
    rows = {name: table.rows for name, table in facts.tables().items()}
    request = pickle.dumps((model, rows, question, time_limit, threads))
    done = subprocess.run([sys.executable, "-m", __name__], input=request, capture_output=True, check=False)
    if done.returncode:
        raise SolveError(f"The CP-SAT peer failed: {done.stderr.decode(errors='replace')[-2000:]}")
    answer: dict[str, Any] = json.loads(done.stdout.splitlines()[-1])
    return answer
