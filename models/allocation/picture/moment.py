"""The system at one moment: each workstation with its operations and their resources."""

from collections import defaultdict

from ....report import Colour, Picture, block, counted, joined, text_width, wrap
from .times import Timeline
from .work import Job, Work

_GAP, _HEAD, _LINE, _CHIP = 10, 34, 16, 22
_IDLE_SHOWN_UP_TO = 15


def system_at(work: Work, timeline: Timeline, moment: float) -> Picture:
    jobs = [job for job in work.jobs.values() if timeline.runs_at(job.operation, moment)]
    held: dict[str, list[Job]] = defaultdict(list)
    for job in jobs:
        held[job.workstation].append(job)
    acquired = any("(+" in line or " +" in line for job in jobs for line in job.staffing)
    picture = Picture(
        "The system at a moment",
        f"{counted(len(jobs), 'operation')} at work, with each resource and the properties that it supplies."
        + " A + marks a property that is acquired." * acquired,
        ", ".join(filter(None, [timeline.name(moment), work.variant])),
    )
    shown = [name for name in work.capacities if name in held or len(work.capacities) <= _IDLE_SHOWN_UP_TO]
    widest = max((text_width(line) for job in jobs for line in (*job.staffing, job.operation)), default=0)
    across = max(3, min(max(4, len(shown)), 7, int(picture.width // (widest + 50))))
    width, top = (picture.width + _GAP) / across - _GAP, 0.0
    for first in range(0, len(shown), across):
        names = shown[first : first + across]
        height = _HEAD + max(_CHIP + _GAP, *(sum(map(_height, held.get(name, []))) for name in names))
        for at, name in enumerate(names):
            _card(picture, work, name, held.get(name, []), (at * (width + _GAP), top, width, height))
        top += height + _GAP
    busy = {resource for job in jobs for resource in job.crew}
    rest = {
        "Idle workstations": [
            name for name in work.capacities if name not in shown and name in work.state.workstations
        ],
        "Idle resources": [name for name in work.units if name in work.state.resources - busy],
        "Not available": [
            *(name for name in work.capacities if name not in work.state.workstations),
            *(name for name in work.units if name not in work.state.resources),
        ],
    }
    for title, names in rest.items():
        for at, line in enumerate(wrap(joined(names, 60), picture.width - 120)):
            picture.text(0, top + 10, "" if at else title, colour=Colour.MUTED)
            picture.text(120, top + 10, line, room=picture.width - 120)
            top += _LINE + 3
    return picture


def _height(job: Job) -> float:
    return _CHIP + len(job.crew) * _LINE + _GAP + 4


def _card(
    picture: Picture, work: Work, name: str, jobs: list[Job], frame: tuple[float, float, float, float]
) -> None:
    left, top, width, _ = frame
    available, over = name in work.state.workstations, len(jobs) > work.capacities[name]
    picture.box(
        *frame, Colour.WASH if available else Colour.BAD_WASH, stroke=Colour.RULE if jobs else None, radius=6
    )
    use = f"{len(jobs)} of {work.capacities[name]:,}"
    picture.text(left + 10, top + 17, name, size=13, bold=True, room=width - 30 - text_width(use))
    picture.text(
        left + width - 10, top + 17, use, colour=Colour.BAD if over else Colour.MUTED, anchor="end", bold=over
    )
    top += _HEAD
    if not jobs:
        picture.text(
            left + 10,
            top + 8,
            "idle" if available else "not available",
            colour=Colour.MUTED if available else Colour.BAD,
        )
    for job in jobs:
        labels = [f"{job.operation} · {job.project}", job.operation]
        block(
            picture,
            left + 10,
            top,
            width - 20,
            _CHIP,
            work.colours[job.project],
            labels,
            tip=str(job),
            key=job.project,
        )
        for at, line in enumerate(job.staffing):
            picture.text(left + 14, top + _CHIP + 11 + at * _LINE, line, room=width - 24)
        top += _height(job)
