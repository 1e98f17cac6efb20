"""Interchangeable things, such as identical machines."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Item = TypeVar("Item")


def alike(items: Iterable[Item], description: Callable[[Item], Hashable]) -> list[list[Item]]:
    """Classes of items with equal descriptions, in order. A description must hold all that matters."""
    classes: dict[Hashable, list[Item]] = {}
    for item in items:
        classes.setdefault(description(item), []).append(item)
    return list(classes.values())
