"""When operations run, and how times are written: as numbers, as dates, or as the steps of a layout."""

import math
from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import accumulate

from ....facts import DataError, Facts
from ....report import Scale, number
from ..plant import overlap_groups
from .layout import Span, lay_out

_DECIMALS = 7
_HOUR, _DAY = 3_600, 86_400
_CLOCK_STEPS = (
    1,
    5,
    15,
    60,
    300,
    900,
    1_800,
    *(_HOUR * n for n in (1, 2, 4, 6, 12)),
    _DAY,
    2 * _DAY,
    7 * _DAY,
)


class Timeline:
    def __init__(self, facts: Facts) -> None:
        self._moment_of = facts.moment_of
        self.scheduled = facts.has("schedule")
        self.spans = (
            _scheduled(facts)
            if self.scheduled
            else lay_out(overlap_groups(facts.with_settings({"overlap": "exact"})))
        )
        ends = [end for spans in self.spans.values() for span in spans for end in span]
        self.start, self.end = min(ends, default=0), max(ends, default=1)
        self._epoch, later = (facts.date_of("schedule", "start", moment) for moment in (0, 1))
        self._unit = (later - self._epoch).total_seconds() if later and self._epoch else 1.0

    def runs_at(self, operation: str, moment: float) -> bool:
        return any(start <= moment < end or start == moment for start, end in self.spans[operation])

    def running(self, operations: Iterable[str]) -> dict[float, int]:
        """How many of the operations run at each moment at which one starts, in order of time."""
        spans = [span for operation in operations for span in self.spans[operation]]
        starts, ends = (Counter(span[side] for span in spans) for side in (0, 1))
        moments = sorted(starts + ends)
        counts = accumulate(starts[moment] - ends[moment] for moment in moments)
        return {moment: count for moment, count in zip(moments, counts, strict=True) if moment in starts}

    def name(self, moment: float) -> str:
        if not self.scheduled:
            return f"step {math.floor(moment)}"
        if self._epoch is None:
            return f"time {number(moment, 12)}"
        date = self._epoch + timedelta(seconds=round(moment * self._unit))
        return date.isoformat(" ", "seconds" if date.second else "minutes")

    def during(self, start: float, end: float) -> str:
        last = end if self.scheduled else end - 1
        return self.name(start) + (f" to {self.name(last).removeprefix('time ')}" if last > start else "")

    def ticks(self, scale: Scale) -> list[tuple[float, float, str]]:
        """Where each grid line stands, where its label stands, and the label."""
        if not self.scheduled:
            if scale(1) - scale(0) >= 24:
                word = "step " * (scale(1) - scale(0) >= 60)
                steps = range(math.ceil(scale.low), math.ceil(scale.high))
                return [(step, step + 0.5, f"{word}{step}") for step in steps]
            return [(step, step + 0.5, number(step)) for step in scale.ticks(least=1) if step < scale.high]
        if self._epoch is None:
            return [(tick, tick, number(tick, 12)) for tick in scale.ticks()]
        rough = (scale.high - scale.low) * self._unit * 100 / (scale.end - scale.start)
        seconds = next(
            (step for step in _CLOCK_STEPS if step >= rough), math.ceil(rough / _DAY / 7) * 7 * _DAY
        )
        step = seconds / self._unit
        ticks = [
            at * step
            for at in range(math.ceil(scale.low / step - 1e-6), math.floor(scale.high / step + 1e-6) + 1)
        ]
        dates = [self.name(tick).split() for tick in ticks]
        labels = [
            day if seconds >= _DAY else clock if at and day == dates[at - 1][0] else f"{day} {clock}"
            for at, (day, clock) in enumerate(dates)
        ]
        return list(zip(ticks, ticks, labels, strict=True))

    def moment(self, given: float | str | datetime) -> float:
        """What the reader typed, as a time within the schedule."""
        found = self._read(given)
        if found is None or not (self.start <= found < self.end or found == self.start):
            first, until = self.name(self.start), self.name(self.end)
            remedy = f"Choose one from {first} until before {until}"
            if not self.scheduled:
                remedy = (
                    f"The facts have no schedule, so give the number of a step, from 1 to {self.end - 1:g}"
                )
            raise DataError(f"'{given}' is not a moment of the schedule", remedy)
        return found if self.scheduled else math.floor(found)

    def _read(self, given: float | str | datetime) -> float | None:
        if self._epoch is not None:
            moment = self._moment_of(given if isinstance(given, datetime) else str(given))
            return None if moment is None else round(moment, _DECIMALS)
        try:
            return None if isinstance(given, datetime) else float(given)
        except ValueError:
            return None


def _scheduled(facts: Facts) -> dict[str, list[Span]]:
    rows = facts.query("SELECT operation, start, duration FROM schedule JOIN operations USING (operation)")
    return {
        operation: [(round(start, _DECIMALS), round(start + duration, _DECIMALS))]
        for operation, start, duration in rows
    }
