"""Rows on their way out."""

from dataclasses import dataclass
from typing import Any


@dataclass
class Table:
    """Named columns and their rows. Identifiers are `str`; figures are `int` or `float`."""

    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]
