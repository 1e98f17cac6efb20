"""Runs on one instance that cannot both be right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .store import Row

_HAS_PLAN = ("optimal", "feasible")


@dataclass(frozen=True)
class Contradiction:
    text: str
    keys: tuple[str, str]


def contradictions(rows: Sequence[Row]) -> list[Contradiction]:
    """Each proof that the best plan of the same instance, or of the same scenario of it, refutes."""
    claims: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows:
        claims[row["instance_hash"], ""].append(row)
        for scenario in row["scenarios"] or ():
            claims[row["instance_hash"], scenario["scenario"]].append(row | scenario)
    return [
        Contradiction(
            f"{proof['name']}{f' with {scenario}' if scenario else ''}: {_who(proof, proof)} {claim}, "
            f"but {_who(witness, proof)} {evidence}.",
            (proof["key"], witness["key"]),
        )
        for (_, scenario), group in claims.items()
        for proof, claim, witness, evidence in _refuted(group)
    ]


def _refuted(rows: list[Row]) -> Iterator[tuple[Row, str, Row, str]]:
    unbounded = next((row for row in rows if row["status"] == "unbounded"), None)
    best = None
    for row in rows:
        if row["status"] in _HAS_PLAN and (best is None or _beats(row, _values(best))):
            best = row
    for row in rows:
        if row["status"] == "infeasible":
            claim = "proves that there is no plan"
        elif row["status"] == "optimal":
            claim = f"proves the optimum {_text(_values(row))}"
        elif row["bound"] is not None:
            claim = f"proves the bound {_text([row['bound']])}"
        else:
            continue
        proven = _values(row) if row["status"] == "optimal" else [row["bound"]]
        if unbounded is not None:
            yield row, claim, unbounded, "proves that the objective is unbounded"
        elif best is not None and (row["status"] == "infeasible" or _beats(best, proven)):
            yield row, claim, best, f"has a plan worth {_text(_values(best))}" if _values(best) else "has one"


def _values(row: Row) -> list[float]:
    """The objectives in order of rank."""
    return (
        [] if row["objective"] is None else [row["objective"], *list((row["objectives"] or {}).values())[1:]]
    )


def _beats(row: Row, others: Sequence[float]) -> bool:
    for sense, value, other in zip((row["sense"] or "").split(","), _values(row), others, strict=False):
        if abs(value - other) > 1e-5 + 1e-7 * abs(other):
            return (value > other) == (sense == "max")
    return False


def _who(row: Row, subject: Row) -> str:
    without = f" without {row['ablation']}" if row["ablation"] else ""
    elsewhere = "" if row["name"] == subject["name"] else f" of {row['name']}"
    return f"{row['form']}{without}{elsewhere} ({row['solver']}, seed {row['seed']}, repeat {row['repeat']})"


def _text(values: Sequence[float]) -> str:
    return " then ".join(f"{value:.12g}" for value in values)
