"""How the rules and the build of unit commitment grow with its hours. Run it where examples/ is."""

import argparse
import time
import tracemalloc

from ...hybrid import Model, read_facts
from ...hybrid.assembly.instance import Instance
from ...hybrid.assembly.matrix import build
from ...hybrid.rules.support import find_support
from ...models import load_model
from .measure import Markdown

_REPEATS = 3


def build_once(model: Model, hours: int) -> tuple[int, float]:
    """The non-zeros of the reduced form, and the CPU seconds from the facts to its matrix."""
    facts = read_facts(model, (), {"hours": hours})
    started = time.process_time()
    instance = Instance(model, facts, model.ask())
    return build(instance, find_support(instance, "auto")).program.nonzeros, time.process_time() - started


def peak_megabytes(model: Model, hours: int) -> float:
    """From a run of its own, because tracing slows it."""
    tracemalloc.start()
    try:
        build_once(model, hours)
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def main(path: str, sizes: list[int]) -> None:
    model = load_model(path)
    before: tuple[float, ...] = ()
    headers = ["hours", "non-zeros", "seconds", "MB", "time / row above", "memory / row above"]
    table = Markdown("Unit commitment, from facts to the reduced matrix", headers)
    for hours in sizes:
        nonzeros, seconds = min(build_once(model, hours) for _ in range(_REPEATS))
        now = (seconds, peak_megabytes(model, hours))
        growth = [new / old for new, old in zip(now, before, strict=True)] if before else ["", ""]
        table.row([hours, nonzeros, *now, *growth])
        before = now


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hours", type=int, nargs="*", default=[876, 8760, 87_600])
    parser.add_argument("--model", default="examples/commitment.py")
    arguments = parser.parse_args()
    main(arguments.model, arguments.hours)
