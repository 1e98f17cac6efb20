"""The steps of a line: which part stands on which machine, and how often."""

from collections import Counter, defaultdict

from ...facts import Facts

Load = tuple[tuple[str, int], ...]  # the (part, machine) pairs of one step


def steps(facts: Facts, machines: int) -> Counter[Load]:
    """Each kind of step on a line of this length, and how often all the batches take it."""
    sequences = defaultdict(list)
    for batch, _, part in sorted(facts.rows("batch_sequence")):
        sequences[batch].append(part)
    kinds: Counter[Load] = Counter()
    for batch, quantity in facts.rows("batches"):
        parts = sequences[batch]
        pieces = quantity * len(parts)
        full = range(machines - 1, pieces)  # every machine is loaded, and the steps repeat
        occurs = {step: len(range(step, pieces, len(parts))) for step in full[: len(parts)]}
        occurs |= dict.fromkeys([*range(machines - 1), *range(pieces, pieces + machines - 1)], 1)
        for step, count in occurs.items():
            loaded = [k for k in range(machines) if 0 <= step - k < pieces]
            kinds[tuple((parts[(step - k) % len(parts)], k + 1) for k in loaded)] += count
    return kinds
