"""Recomputes the papers' tables. <model>.toml holds a paper's figures, and <model>.py computes ours."""

import importlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from ...facts import DataError, Place, Problem, suggest
from ...models import NAMES
from .study import Skipped, Study, figures
from .verdicts import VERDICTS, Table, settled

__all__ = ["Reproduction", "Study", "Table", "figures", "reproduce", "settled"]


@dataclass(frozen=True)
class Reproduction:
    citations: dict[str, str]
    tables: list[Table]
    skipped: list[Skipped]
    interrupted: bool = False

    @property
    def verdicts(self) -> dict[str, int]:
        """Of the papers' own figures."""
        counts = Counter(row.verdict for table in self.tables if not table.reference for row in table.rows)
        return {verdict: counts[verdict] for verdict in VERDICTS}

    @property
    def unexpected(self) -> int:
        """How many figures are neither the paper's nor the value that a known difference is pinned to."""
        return sum(row.unexpected for table in self.tables for row in table.rows)

    def to_dict(self) -> dict[str, Any]:
        rows = [
            {"model": table.model, "table": table.name, "reference": table.reference}
            | {name: float(each) if isinstance(each, Decimal) else each for name, each in asdict(row).items()}
            for table in self.tables
            for row in table.rows
        ]
        return {
            "rows": rows,
            "skipped": [asdict(each) for each in self.skipped],
            "verdicts": self.verdicts,
            "conclusions": [table.conclusion for table in self.tables if table.conclusion],
            "papers": self.citations,
            "interrupted": self.interrupted,
        }


def reproduce(
    models: str | Sequence[str] | None = None,
    *,
    data: str | Path | None = None,
    quick: bool = False,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Reproduction:
    """The papers' figures beside ours, for the given models or all. After Ctrl-C, the rows reached so far."""
    names = [name.lower() for name in ([models] if isinstance(models, str) else models or NAMES)]
    for name in names:
        if name not in NAMES:
            raise DataError(
                f"There is no paper for '{name}'.{suggest(name, NAMES)}", f"Name one of {', '.join(NAMES)}."
            )
    if data is not None and not Path(data).is_dir():
        remedy = "Give --data the folder that holds the third-party sets, or leave it out."
        raise DataError([Problem("There is no such folder.", remedy, Place(str(data)))])
    if time_limit is not None and not time_limit > 0:
        raise DataError(f"time_limit is {time_limit}.", "Give a number above 0, or leave it out.")
    studies, interrupted = [], False
    try:
        for name in dict.fromkeys(names):
            studies.append(Study(name, quick, None if data is None else Path(data), time_limit, progress))
            importlib.import_module(f".{name}", __package__).reproduce(studies[-1])
    except KeyboardInterrupt:
        interrupted = True
    return Reproduction(
        {study.model: figures(study.model)["paper"] for study in studies},
        [table for study in studies for table in study.tables if table.rows],
        [each for study in studies for each in study.skipped],
        interrupted,
    )
