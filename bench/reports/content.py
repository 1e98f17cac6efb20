"""What a report says, whatever its format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..contradictions import contradictions
from ..store import Row
from . import comparison, reduction
from .sheets import Sheet
from .statistics import Experiment

_ORDER = (
    *("summary", "instances", "failures", "profile", "solved", "size", "time"),
    *("removed", "ablations", "families", "stages", "spread"),
)


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    caption: str
    files: dict[str, bytes]


class Content:
    def __init__(self, title: str, rows: Sequence[Row], shift: float) -> None:
        found = contradictions(rows)
        disputed = {key: each.text for each in found for key in each.keys}
        self.title = title
        self.experiment = Experiment(
            [row | {"contradiction": disputed.get(row["key"])} for row in rows], shift
        )
        self.contradictions = [each.text for each in found]
        self.pictures: list[Picture] = []
        self.sheets = [sheet for sheet in self._sheets() if sheet.rows]

    def draw(self, suffixes: Iterable[str]) -> None:
        from .charts import charts
        from .drawing import house_style, rendered

        with house_style():
            self.pictures = [
                Picture(
                    chart.name,
                    chart.title,
                    chart.caption,
                    {each: rendered(chart.figure, chart.name, each) for each in suffixes},
                )
                for chart in charts(self.experiment)
            ]

    @property
    def parts(self) -> list[Sheet | Picture]:
        """The findings first, and the long tables of detail last."""
        parts: list[Sheet | Picture] = [*self.pictures, *self.sheets]
        return sorted(parts, key=lambda part: _ORDER.index(part.name.partition("-")[0]))

    @property
    def conditions(self) -> dict[str, str]:
        rows = self.experiment.rows
        return {
            "runs": f"{len(rows):,} on {len(self.experiment.instances):,} instances",
            "dates (UTC)": " to ".join(
                dict.fromkeys(end(row["finished"] for row in rows)[:10] for end in (min, max))
            ),
            "time limit (s)": _distinct(f"{row['time_limit']:g}" for row in rows),
            "memory limit (MB)": _distinct(
                f"{row['memory_limit']:.10g}" for row in rows if row["memory_limit"]
            ),
            "threads a run": _distinct(row["threads"] for row in rows),
            "runs at a time": _distinct(row["jobs"] for row in rows),
            "hardware": _distinct(self._machines()),
            "software": _distinct(self._versions()),
        }

    @property
    def cautions(self) -> list[str]:
        mixed = {"kinds of machine": self._machines(), "sets of versions": self._versions()}
        return [
            f"The runs come from {len(each)} {what}, so their times may not be comparable."
            for what, each in mixed.items()
            if len(each) > 1
        ]

    def _machines(self) -> list[str]:
        found = (row["hardware"] for row in self.experiment.rows if row["hardware"])
        texts = (
            f"{each['processor']}, {each['cores']} cores, {each['megabytes'] / 1024:.0f} GB, {each['system']}"
            for each in found
        )
        return list(dict.fromkeys(texts))

    def _versions(self) -> list[str]:
        found = (row["versions"] for row in self.experiment.rows if row["versions"])
        return list(
            dict.fromkeys(", ".join(f"{name} {version}" for name, version in each.items()) for each in found)
        )

    def _sheets(self) -> list[Sheet]:
        experiment = self.experiment
        compared = (
            [comparison.summary(experiment), *comparison.side_by_side(experiment)]
            if experiment.methods
            else []
        )
        others = (
            reduction.removed,
            reduction.ablations,
            reduction.families,
            comparison.stages,
            comparison.spread,
            comparison.failures,
        )
        return [*compared, *(make(experiment) for make in others)]


def _distinct(values: Iterable[Any]) -> str:
    return "; ".join(dict.fromkeys(str(value) for value in values if value is not None)) or "unknown"
