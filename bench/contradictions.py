"""Runs on one instance that cannot both be right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..hybrid.contradictions import Claim
from .store import Row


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
    witness = None
    for row, claim in (claims := [(row, _claim(row)) for row in rows]):
        if claim.status == "unbounded":
            witness = row, claim
            break
        if claim.has_plan and (witness is None or claim.beats(witness[1].values)):
            witness = row, claim
    for row, claim in claims:
        if witness and (words := claim.refuted_by(witness[1])):
            yield row, words[0], witness[0], words[1]


def _claim(row: Row) -> Claim:
    later = list((row["objectives"] or {}).values())[1:]
    signs = [-1 if sense == "max" else 1 for sense in (row["sense"] or "").split(",")]
    return Claim(
        row["status"], row["bound"], [] if row["objective"] is None else [row["objective"], *later], signs
    )


def _who(row: Row, subject: Row) -> str:
    without = f" without {row['ablation']}" if row["ablation"] else ""
    elsewhere = "" if row["name"] == subject["name"] else f" of {row['name']}"
    return f"{row['form']}{without}{elsewhere} ({row['solver']}, seed {row['seed']}, repeat {row['repeat']})"
