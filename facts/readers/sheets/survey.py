"""What has to be known of a sheet before calamine opens it.

calamine allocates a sheet's whole rectangle, copies a shared text into every cell that shows it, reads an
error such as #DIV/0! as an empty cell, and does not say which rows are hidden.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from ... import limits
from ...problems import refusal
from ...values.holes import hole

ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class Merged(NamedTuple):
    """Rows and columns count from 0, and the last ones belong to the range."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{_letters(self.left)}{self.top + 1}:{_letters(self.right)}{self.bottom + 1}"


@dataclass
class Survey:
    label: str
    holes: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    height: int = 0
    width: int = 0
    cells: int = 0
    characters: int = 0

    def add(self, down: int, across: int, characters: int = 0, cells: int = 1) -> None:
        """Count filled cells, of which this is the farthest."""
        self.height, self.width = max(self.height, down + 1), max(self.width, across + 1)
        self.cells += cells
        self.characters += characters

    def add_error(self, down: int, across: int, text: str, why: str = "is an error in the sheet") -> None:
        self.holes.setdefault(down, {})[across] = hole(text, why)

    def refuse_vast(self) -> None:
        most = min(limits.SHEET_CELLS, limits.SPARSE_CELLS + limits.SPAN_FOR_A_CELL * self.cells)
        if self.height * self.width > most:
            cause = f"The sheet spans {self.height:,} rows and {self.width:,} columns"
            remedy = f"The limit for so few values is {most:,} cells; delete stray cells far from the table"
            raise refusal(cause, remedy, self.label)
        if self.characters > limits.SHEET_CHARACTERS:
            cause = f"The cells hold more than the limit of {limits.SHEET_CHARACTERS:,} characters in all"
            raise refusal(cause, "Remove the long texts, or export the sheet as a CSV file", self.label)


def _letters(across: int) -> str:
    return (_letters(across // 26 - 1) if across >= 26 else "") + chr(65 + across % 26)
