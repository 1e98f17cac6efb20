"""What a paper's module is given: how much to do, where the data is, and the tables to fill."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from ...facts import Facts
from ...hybrid import Result, solve
from ...models import load_model
from .verdicts import Table


def figures(model: str) -> dict[str, Any]:
    """What the model's paper prints, from <model>.toml. Decimals keep their printed digits."""
    text = Path(__file__).with_name(f"{model}.toml").read_text(encoding="utf-8")
    return tomllib.loads(text, parse_float=Decimal)


@dataclass(frozen=True)
class Skipped:
    model: str
    table: str
    note: str


@dataclass
class Study:
    model: str
    quick: bool = False
    data: Path | None = None
    time_limit: float | None = None
    progress: Callable[[str], None] | None = None
    tables: list[Table] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def table(self, name: str, title: str, reference: bool = False) -> Table:
        self.tables.append(Table(self.model, name, title, reference))
        return self.tables[-1]

    def skip(self, table: str, note: str) -> None:
        self.skipped.append(Skipped(self.model, table, note))

    def folder(self, name: str, table: str, source: str) -> Path | None:
        """A third-party set under --data. Without it, `table` is skipped with a note that names `source`."""
        if self.data is not None and (self.data / name).exists():
            return self.data / name
        missing = "It needs third-party data." if self.data is None else f"There is no {self.data / name}."
        self.skip(table, f"{missing} Get it from {source}, put it in DIR/{name}, and give --data DIR.")
        return None

    def limit(self, default: float) -> float:
        """The seconds that one run may take: the user's, or else the default."""
        return self.time_limit or default

    def solve(
        self, facts: Facts, question: str | None = None, *, limit: float = 60, **options: Any
    ) -> Result:
        """One run on a fresh copy of the facts. Takes `settings`, `form` and the other options of `solve`."""
        if self.progress is not None:
            self.progress(f"{self.model}, {self.tables[-1].name}" if self.tables else self.model)
        fresh = facts.with_settings(options.pop("settings", {}))
        return solve(load_model(self.model), fresh, question, time_limit=self.limit(limit), **options)
