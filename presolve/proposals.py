"""What a pass may ask of the core. Each proposal is a batch, held in arrays of original positions.

A `reason` is a sentence with the fields {column}, {row}, {other} and {value}, filled in only when asked for.
"""

from dataclasses import dataclass
from typing import Literal

from scipy.sparse import csr_array

from .program import Floats, Ints

Status = Literal["reduced", "infeasible", "unbounded_or_infeasible"]


@dataclass
class Stop(Exception):
    """The program has no optimum."""

    status: Status
    reason: str
    row: int = -1
    column: int = -1
    other_row: int = -1


@dataclass
class DropTerms:
    terms: Ints


@dataclass
class DropRows:
    rows: Ints
    reason: str
    columns: Ints | None = None
    twins: Ints | None = None


@dataclass
class DropSides:
    """One limit of each row can never bind."""

    without_lower: Ints
    without_upper: Ints


@dataclass
class Tighten:
    """Bounds that `rows` imply. A column may be named more than once; `doubt` is the rounding error."""

    columns: Ints
    lower: Floats
    upper: Floats
    doubt: Floats
    rows: Ints


@dataclass
class Fix:
    columns: Ints
    values: Floats
    reason: str
    rows: Ints | None = None
    twins: Ints | None = None


@dataclass
class MergeColumns:
    """Each column equals its twin, which stays."""

    columns: Ints
    twins: Ints
    rows: Ints
    reason: str


@dataclass
class MergeRows:
    """Each row times its factor has the terms of its twin, which stays."""

    rows: Ints
    twins: Ints
    factors: Floats
    reason: str


@dataclass
class Rewrite:
    """New coefficients for some terms, and new limits for their rows."""

    terms: Ints
    coefficients: Floats
    rows: Ints
    row_lower: Floats
    row_upper: Floats
    doubt: Floats


@dataclass
class AddTerms:
    """Terms to add to those of the rows, and shifts of both limits of the rows `shifted`."""

    rows: Ints
    columns: Ints
    coefficients: Floats
    sizes: Floats
    shifted: Ints
    shifts: Floats
    doubts: Floats


@dataclass
class Substitute:
    """Each column is its constant plus its row of `formulas`, which holds none of the columns.

    The columns' bounds are dropped, so what is left must imply them.
    """

    columns: Ints
    formulas: csr_array
    sizes: Floats  # of the formulas' terms
    constants: Floats
    doubts: Floats  # of the constants
    rows: Ints | None
    reason: str
    twins: Ints | None = None


@dataclass
class PoolColumns:
    """Each column has its twin's terms and cost times its factor, so the twin can stand for their sum."""

    columns: Ints
    twins: Ints
    factors: Floats
    reason: str


@dataclass
class Remark:
    """Only for the log: why rows, or else columns, that stay have changed."""

    on_rows: bool
    positions: Ints
    reason: str
    twins: Ints | None = None


Proposal = (
    Stop
    | DropTerms
    | DropRows
    | DropSides
    | Tighten
    | Fix
    | MergeColumns
    | MergeRows
    | Rewrite
    | AddTerms
    | Substitute
    | PoolColumns
    | Remark
)
