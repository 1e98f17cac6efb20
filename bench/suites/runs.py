"""What is solved, and each way in which it is solved."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from ...hybrid.automatic import METHODS
from ...hybrid.run.options import SKIPPABLE
from .cases import Case
from .keys import EVERY_METHOD, EVERY_PASS, PEER_SOLVER, RULE_ABLATIONS, ablated_form
from .shipping import ModelFiles

PEER_FORM = "peer"


def _hash(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Instance:
    """One question on one set of facts."""

    name: str
    case: str
    model: ModelFiles
    question: str
    facts_hash: str
    settings: dict[str, Any]
    given_settings: dict[str, Any]

    @cached_property
    def hash(self) -> str:
        # A question may treat a setting that was left out otherwise than its default.
        return _hash(
            self.model.fingerprint, self.question, self.facts_hash, self.settings, self.given_settings
        )


@dataclass(frozen=True)
class Method:
    """A column of a report, and the conditions that it runs under."""

    form: str
    solver: str
    ablation: str
    rules: str
    skip: tuple[str, ...]
    threads: int
    time_limit: float
    memory_limit: float | None
    max_variables: int

    @cached_property
    def hash(self) -> str:
        return _hash(asdict(self))


@dataclass(frozen=True)
class Run:
    instance: Instance
    method: Method
    seed: int
    repeat: int

    @cached_property
    def key(self) -> str:
        """Changes with anything in the suite or its files that could change the outcome."""
        return _hash(self.instance.name, self.instance.hash, self.method.hash, self.seed, self.repeat)


def methods_of(case: Case) -> list[tuple[Method, int]]:
    """Each method with each seed. A peer has its own model and takes no seed, so it comes once."""
    passes = [name for name in SKIPPABLE if name != "presolve" and name not in METHODS]
    ablations = dict.fromkeys(
        each
        for name in case["ablate"]
        for each in {EVERY_PASS: passes, EVERY_METHOD: [*METHODS]}.get(name, [name])
    )
    ways = [
        *((form, "") for form in case["forms"]),
        *((ablated_form(name), name) for name in ablations),
    ]
    methods = []
    for solver in case["solvers"]:
        if solver == PEER_SOLVER:
            methods.append((_method(case, PEER_FORM, solver, ""), 0))
        else:
            methods += [
                (_method(case, form, solver, off), seed) for form, off in ways for seed in case["seeds"]
            ]
    return methods


def _method(case: Case, form: str, solver: str, ablation: str) -> Method:
    rules, skip = case["rules"], {*case["skip"], *([ablation] if ablation in SKIPPABLE else [])}
    if ablation in RULE_ABLATIONS:
        rules = RULE_ABLATIONS[ablation] if rules in ("all", RULE_ABLATIONS[ablation]) else "none"
    if form in ("full", PEER_FORM):
        rules, skip = "none", set()
    return Method(
        form,
        solver,
        ablation,
        rules,
        tuple(sorted(skip)),
        case["threads"],
        float(case["time_limit"]),
        case["memory_limit"] and float(case["memory_limit"]),
        case["max_variables"],
    )
