"""Numbers, names and lists as a reader wants them."""

import re
from collections.abc import Iterable

from ..hybrid.explain.phrases import counted as counted
from ..hybrid.explain.phrases import printable as printable


def number(value: float, digits: int = 9) -> str:
    """With thousands marked. The whole part is never rounded away."""
    if not abs(value) < 10**digits or value == round(value):
        return f"{value + 0:,.0f}"
    return f"{value:,.{max(digits, len(str(round(abs(value)))))}g}"


def shown(value: object) -> str:
    """Any value of a plan, a summary or a setting."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return number(value)
    if isinstance(value, dict):
        return ", ".join(f"{shown(key)} = {shown(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(shown, value)) or "none"
    return "–" if value is None else printable(str(value))


def joined(names: Iterable[str], most: int = 6, last: str = "and") -> str:
    """'a, b and c', or 'a, b and 12 more'."""
    every = list(names)
    if len(every) > most:
        every[most - 1 :] = [f"{len(every) - most + 1:,} more"]
    return f" {last} ".join(filter(None, [", ".join(every[:-1]), *every[-1:]]))


def share_of(count: int, whole: int, noun: str) -> str:
    """'3 of the 8 machines', or 'all 8 machines'."""
    if not count:
        return f"no {noun}"
    if whole == 1:
        return f"the one {noun}"
    return f"all {counted(whole, noun)}" if count == whole else f"{count:,} of the {counted(whole, noun)}"


def called(kind: str, name: str) -> str:
    """A bare number needs its kind: 'part 3', but 'housing'."""
    return f"{kind} {name}" if name.isdigit() else name


def in_order(names: Iterable[str]) -> list[str]:
    """Each name once, m2 before m10."""
    return sorted(dict.fromkeys(names), key=lambda name: re.sub(r"\d+", lambda run: run[0].zfill(20), name))
