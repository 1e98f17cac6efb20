"""What an explanation holds. All of it is plain data, which can cross a pipe and become JSON."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from ..algebra.sources import Member
from ..assembly.columns import label
from ..kit import tidy
from .methods import Contribution
from .reduction import Reduction


@dataclass(frozen=True)
class Fact:
    """A row of the facts or a setting, or the lack of one. Only what came from a file has a place."""

    text: str
    file: str | None = None
    line: int | None = None
    missing: bool = False

    def __str__(self) -> str:
        return self.text + at(self.file, self.line)


@dataclass(frozen=True)
class Clash:
    """One family's rows in a conflict, each as its members for `indices`."""

    family: str
    doc: str
    indices: list[str]
    rows: list[tuple[Member, ...]]
    facts: list[Fact]
    more_facts: int = 0

    @property
    def names(self) -> list[str]:
        return [label(self.family, members) for members in self.rows]


@dataclass(frozen=True)
class Conflict:
    """Rows of the full form that cannot all hold. If `minimal`, they can once any one of them is dropped."""

    families: list[Clash]
    minimal: bool
    # The facts behind the bounds of the rows' variables, and behind the lengths of their ranges.
    limits: list[Fact] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(len(clash.rows) for clash in self.families)


@dataclass(frozen=True)
class Change:
    """`action` is set, add or remove. A setting is the relation 'setting', with its name in `row`."""

    action: str
    relation: str
    row: dict[str, Any]
    column: str | None = None
    old: Any = None
    new: Any = None
    file: str | None = None
    line: int | None = None
    text: str = ""

    def __str__(self) -> str:
        return self.text + at(self.file, self.line)


@dataclass(frozen=True)
class Remedy:
    """Changes after which a checked plan was found. If `least`, a step less of any leaves none."""

    changes: list[Change]
    least: bool

    def __str__(self) -> str:
        return "; and ".join(map(str, self.changes))


@dataclass(frozen=True)
class Step:
    """A link in a chain of reasons. The steps that follow at a greater depth are its own reasons."""

    depth: int
    text: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return self.text + at(self.file, self.line)


@dataclass(frozen=True)
class Fate:
    """What became of a variable. `by` is declaration, written rules, derived rules, a pass or None."""

    name: str
    doc: str
    kept: bool
    by: str | None
    steps: list[Step]


@dataclass(frozen=True, repr=False)
class Explanation:
    """`status` is feasible, infeasible, unbounded or unknown, or None where nothing had to be solved."""

    model: str
    question: str
    status: str | None = None
    conflict: Conflict | None = None
    remedies: list[Remedy] = field(default_factory=list)
    variable: Fate | None = None
    reduction: Reduction | None = None
    seconds: float = 0.0
    warnings: list[str] = field(default_factory=list)
    interrupted: bool = False
    # The parts that the time limit cut short: solve, conflict, remedies, rules or reduction.
    out_of_time: list[str] = field(default_factory=list)
    # For the hybrid form: what each automatic method recognised and gave, and the result's `history`.
    methods: list[Contribution] = field(default_factory=list)
    history: list[dict[str, Any]] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = tidy(asdict(self))
        if self.conflict:
            for entry, clash in zip(document["conflict"]["families"], self.conflict.families, strict=True):
                entry["names"] = clash.names
        return document

    def __repr__(self) -> str:
        from .wording import explanation_text

        return explanation_text(self)


def at(file: str | None, line: int | None) -> str:
    return "" if file is None else f" ({file})" if line is None else f" ({file}:{line})"
