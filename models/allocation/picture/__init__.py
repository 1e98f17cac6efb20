"""A plan in a sentence and in pictures: two Gantt charts, the system at a moment, and the losses of q3."""

from collections.abc import Iterator

from ....facts import DataError, Facts, suggest
from ....hybrid import Result
from ....report import Picture, View, counted, joined, number, share_of
from ..plant import states
from .gantt import gantt_charts
from .losses import losses
from .moment import system_at
from .times import Timeline
from .work import work_by_state

# Beside the chosen state and moment, a page offers others for as long as they add no more marks than this.
_SPARE_MARKS = 6_000


def headline(facts: Facts, result: Result) -> str:
    summary, count = result.summary, len(states(facts))
    profit = f"a profit of {number(round(summary['profit'], 2))}"
    bought = [f"{row['property']} for {row['resource']}" for row in result.solution["acquire"]]
    if "survived" in summary:
        return _losses_headline(summary["survived"], summary["not_survived"], summary.get("unanswered", []))
    if result.question == "q2" and bought:
        more = counted(len(bought), "more property", "more properties")
        return f"All projects can run with {more}: {joined(bought, 4)}."
    if result.question in ("q1", "q2", "q3"):
        terms = _terms(facts) + f", at {profit}" * (result.question == "q3")
        return f"{'Nothing is missing' if result.question == 'q2' else 'Yes'}: all projects can run {terms}."
    projects, accepted = len(facts.rows("orders")), summary["projects"]
    after = f", after acquiring {joined(bought, 3)}" if bought else ""
    if count > 1:
        runs = f"{number(100 * accepted / (count * projects or 1), 3)} % of the projects run"
        return f"Over the {count:,} states, {runs}, for {profit} in all{after}."
    return f"Accept {share_of(accepted, projects, 'project')}, for {profit}{after}."


def no_plan(facts: Facts, result: Result) -> str:
    even = ", even with what can be acquired" * (result.question == "q2")
    return f"Not all projects can run {_terms(facts)}{even}."


def _terms(facts: Facts) -> str:
    down = facts.settings["down"]
    return f"without {joined(down, 4)}" if down else "as things stand"


def _losses_headline(survived: list[str], fatal: list[str], unanswered: list[str]) -> str:
    if not fatal and not unanswered:
        return "All projects survive the loss of any one resource."
    every = len(survived) + len(fatal) + len(unanswered)
    sentences = [f"Not all projects can run without {joined(fatal, last='or')}."] * bool(fatal)
    sentences += [f"The plant survives {len(survived):,} of the {every:,} losses of one resource."]
    return " ".join(sentences + [f"The run left {len(unanswered):,} unanswered."] * bool(unanswered))


def check_view(facts: Facts, view: View) -> None:
    if view.state is not None and view.state not in (known := states(facts)):
        raise DataError(
            f"There is no state '{view.state}'.{suggest(view.state, known)}",
            f"Name one of {joined(known, 15, 'or')}",
        )
    if view.at is not None:
        Timeline(facts).moment(view.at)


def draw(facts: Facts, result: Result, view: View) -> Iterator[Picture]:
    if result.scenarios:
        yield losses(facts, result)
    timeline, work = Timeline(facts), work_by_state(facts, result.solution)
    chosen = work.pop(view.state or next(iter(work)))
    charts = gantt_charts(chosen, timeline)
    yield from charts
    for other in list(work.values())[: _spare(*charts)]:
        yield from gantt_charts(other, timeline)
    running = timeline.running(chosen.jobs)
    moment = (
        max(running, key=running.__getitem__, default=timeline.start)
        if view.at is None
        else timeline.moment(view.at)
    )
    yield (system := system_at(chosen, timeline, moment))
    if len(running) <= _spare(system):
        yield from (system_at(chosen, timeline, other) for other in running if other != moment)


def _spare(*pictures: Picture) -> int:
    return _SPARE_MARKS // max(1, sum(len(picture.marks) for picture in pictures))
