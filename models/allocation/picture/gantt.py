"""Gantt charts by workstation and by resource. A long schedule wraps, like the lines of a score."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from statistics import median

from ....report import Colour, Picture, Scale, block, counted, gutter, joined, legend, text_width
from .times import Timeline
from .work import Job, Work

_LANE, _PADDING, _AXIS = 22, 3, 26
_READABLE_BAR = 36
_TALLEST_WRAPPED = 16_000
_AXIS_EVERY = 640
_IDLE_SHOWN_UP_TO = 30

Bar = tuple[float, float, int, Job]  # start, end, lane


@dataclass(frozen=True)
class _Row:
    name: str
    limit: int
    available: bool
    bars: list[Bar]
    lanes: int

    @property
    def height(self) -> float:
        return self.lanes * _LANE + 2 * _PADDING - 2


def gantt_charts(work: Work, timeline: Timeline) -> list[Picture]:
    places = _rows(work, timeline, work.capacities, work.state.workstations, lambda job: [job.workstation])
    resources = _rows(work, timeline, work.units, work.state.resources, lambda job: job.crew)
    return [
        _Chart(work, timeline, places, "workstation", "capacity").picture,
        _Chart(work, timeline, resources, "resource", "units").picture,
    ]


def _rows(
    work: Work,
    timeline: Timeline,
    limits: dict[str, int],
    available: Collection[str],
    used_by: Callable[[Job], Iterable[str]],
) -> list[_Row]:
    bars: dict[str, list[Bar]] = {name: [] for name in limits}
    free_from: dict[str, list[float]] = {name: [-math.inf] for name in limits}
    pieces = [(start, end, job) for job in work.jobs.values() for start, end in timeline.spans[job.operation]]
    # What takes no time takes no lane, and is drawn last, on top.
    for start, end, job in sorted(pieces, key=lambda piece: (piece[0] == piece[1], piece[0], -piece[1])):
        for name in used_by(job):
            lanes, lane = free_from[name], 0
            if start < end:
                lane = next((at for at, free in enumerate(lanes) if free <= start), len(lanes))
                lanes[lane : lane + 1] = [end]
            bars[name].append((start, end, lane, job))
    return [
        _Row(name, most, name in available, bars[name], len(free_from[name])) for name, most in limits.items()
    ]


class _Chart:
    def __init__(self, work: Work, timeline: Timeline, rows: list[_Row], noun: str, limit: str) -> None:
        self.work, self.timeline, self.limit = work, timeline, limit
        self.rows = [row for row in rows if row.bars or not row.available or len(rows) <= _IDLE_SHOWN_UP_TO]
        self.picture = Picture(
            f"Schedule by {noun}", self._caption(noun, len(rows) - len(self.rows)), work.variant
        )
        self.names = gutter([*work.capacities, *work.units], least=16)
        self.left = self.names + 64
        top, bands = legend(self.picture, 0, work.accepted, "Projects"), self._bands()
        length = (timeline.end - timeline.start or 1) / bands
        length = length if timeline.scheduled else math.ceil(length)
        for band in range(bands):
            start = timeline.start + band * length
            scale = Scale(start, start + length, self.left, self.picture.width)
            if not band or start < timeline.end:
                top = self._band(scale, top, band == bands - 1) + 14

    def _caption(self, noun: str, idle: int) -> str:
        sentences = []
        if not self.timeline.scheduled:
            sentences.append(
                "Not real times: the facts have no schedule. "
                "Operations share a step exactly if they overlap, and a step has no real order or length."
            )
        if over := [row.name for row in self.rows if row.lanes > row.limit]:
            sentences.append(f"Over the limit, as overlap=published allows: {joined(over)}.")
        if refused := self.work.colours.keys() - self.work.accepted.keys():
            rank = {name: at for at, name in enumerate(self.work.colours)}
            sentences.append(f"Not accepted: {joined(sorted(refused, key=rank.__getitem__))}.")
        if idle:
            sentences.append(f"Left out: {counted(idle, f'idle {noun}')}.")
        return " ".join(sentences) or f"The operations of each {noun}, coloured by project."

    def _bands(self) -> int:
        bars = [bar for row in self.rows for bar in row.bars if bar[1] > bar[0]]
        if not bars:
            return 1
        readable = min(
            2 * _READABLE_BAR,
            max(_READABLE_BAR, median(text_width(bar[3].operation, 11) + 8 for bar in bars)),
        )
        share = median(bar[1] - bar[0] for bar in bars) / (self.timeline.end - self.timeline.start)
        needed = math.ceil(readable / (share * (self.picture.width - self.left)))
        return max(1, min(needed, int(_TALLEST_WRAPPED / (_AXIS + sum(row.height for row in self.rows)))))

    def _band(self, scale: Scale, top: float, last: bool) -> float:
        ticks, axis_at = self.timeline.ticks(scale), -math.inf
        for at, row in enumerate(self.rows):
            if top - axis_at > _AXIS_EVERY and (not at or len(self.rows) - at > 4):
                top = axis_at = top + _AXIS
                self._axis(scale, ticks, top)
            self._row(scale, ticks, row, top, at % 2 == 0)
            for start, end, lane, job in row.bars:
                if (
                    start < scale.high
                    and end > scale.low
                    or start == scale.low
                    or last
                    and start >= scale.high
                ):
                    self._bar(scale, top + _PADDING + lane * _LANE, start, end, job)
            top += row.height
        self.picture.line((0, top), (scale.end, top), colour=Colour.RULE)
        return top

    def _axis(self, scale: Scale, ticks: list[tuple[float, float, str]], top: float) -> None:
        self.picture.text(self.left - 18, top - 10, self.limit, size=11, colour=Colour.MUTED, anchor="end")
        self.picture.line((0, top), (scale.end, top), colour=Colour.RULE)
        taken = self.left - 14
        for _, middle, label in ticks:
            half = text_width(label, 11) / 2
            x = min(max(scale(middle), self.left - 8 + half), scale.end - half)
            if x - half >= taken + 4:
                self.picture.text(x, top - 10, label, size=11, colour=Colour.MUTED, anchor="middle")
                taken = x + half

    def _row(
        self, scale: Scale, ticks: list[tuple[float, float, str]], row: _Row, top: float, shaded: bool
    ) -> None:
        picture, middle, over = self.picture, top + row.height / 2, row.lanes > row.limit
        if shaded:
            picture.box(0, top + 0.5, scale.end, row.height - 0.5, Colour.WASH, radius=0)
        if over:
            allowed = _PADDING - 1 + row.limit * _LANE
            picture.box(0, top + allowed, scale.end, row.height - allowed, Colour.BAD_WASH, radius=0)
            picture.text(
                6, top + (allowed + row.height) / 2, "over limit", size=11, colour=Colour.BAD, bold=True
            )
            middle = top + allowed / 2
        for tick, _, _ in ticks:
            picture.line((scale(tick), top + 0.5), (scale(tick), top + row.height), colour=Colour.GRID)
        picture.text(6, middle, row.name, bold=True, room=self.names)
        picture.text(
            self.left - 18, middle, f"{row.limit:,}", size=11, colour=Colour.MUTED, anchor="end", room=40
        )
        if not row.available:
            picture.text(self.left + 6, middle, "not available", size=11, colour=Colour.BAD, bold=True)

    def _bar(self, scale: Scale, top: float, start: float, end: float, job: Job) -> None:
        left, right = min(scale(max(start, scale.low)), scale.end - 3), scale(min(end, scale.high))
        gap = 1 if right - left > 8 else 0
        block(
            self.picture,
            left + gap,
            top,
            max(2, right - left - 2 * gap),
            _LANE - 2,
            self.work.colours[job.project],
            [f"{job.operation} · {job.project}", job.operation],
            tip=f"{job}; {self.timeline.during(start, end)}",
            key=job.project,
        )
