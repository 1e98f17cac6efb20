"""A plan in a sentence and in a picture."""

from collections.abc import Iterator

from ....facts import Facts
from ....hybrid import Result
from ....report import Picture, View, counted, joined, number, share_of
from .plant import plant_picture, shortfalls


def headline(facts: Facts, result: Result) -> str:
    used, changed = result.summary["machines_used"], result.summary["machines_changed"]
    machines = share_of(used, len(facts.rows("machines")), "machine")
    if result.question == "q2":
        return f"The demand can be met with {machines}."
    if result.question == "q3":
        changes = f"changeovers on {counted(changed, 'machine')}" if changed else "no changeover"
        return f"The demand can be met with {changes}."
    if result.question == "cost":
        short = sum(shortfalls(facts, result).values())
        rest = f", and falls {counted(short, 'piece')} short" if short else ""
        return f"The plan costs {number(round(result.objective or 0, 2))} on {machines}{rest}."
    return f"Yes: the demand can be met{_terms(facts)}, on {machines}."


def no_plan(facts: Facts, result: Result) -> str:
    return f"No set-up meets the demand{_terms(facts)}."


def _terms(facts: Facts) -> str:
    share, down = facts.settings["capacity"], facts.settings["down"]
    reduced = f" at {number(100 * share, 4)} % of capacity" if share != 1 else ""
    return reduced + f" without {joined(down, 5)}" * bool(down)


def draw(facts: Facts, result: Result, view: View) -> Iterator[Picture]:
    yield plant_picture(facts, result)
