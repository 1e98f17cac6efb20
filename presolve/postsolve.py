"""The steps that give removed columns their values back. They are undone from the last to the first."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from .program import Flags, Floats, Ints
from .tolerances import NOISE


@dataclass(frozen=True)
class Copy:
    columns: Ints
    twins: Ints

    def undo(self, values: Floats) -> None:
        values[self.columns] = values[self.twins]


@dataclass(frozen=True)
class Evaluate:
    """Each column is its constant plus its row of `formulas` times the columns that were left."""

    columns: Ints
    formulas: csr_array
    constants: Floats
    lower: Floats
    upper: Floats
    integer: Flags

    def undo(self, values: Floats) -> None:
        found = self.constants + self.formulas @ values
        size = np.abs(self.constants) + abs(self.formulas) @ np.abs(values)
        whole = np.rint(found)
        found = np.where(self.integer | (np.abs(found - whole) <= NOISE * size), whole, found)
        values[self.columns] = found.clip(self.lower, self.upper) + 0.0


@dataclass(frozen=True)
class Split:
    """Each twin holds twin + factor·column. The column stays as near to zero as the twin's bounds allow."""

    columns: Ints
    twins: Ints
    factors: Floats
    bounds: tuple[Floats, Floats]
    twin_bounds: tuple[Floats, Floats]
    integer: Flags

    def undo(self, values: Floats) -> None:
        total = np.where(self.integer, np.rint(values[self.twins]), values[self.twins])
        ends = np.sort([(total - bound) / self.factors for bound in self.twin_bounds], axis=0)
        ends = np.where(self.integer, [np.ceil(ends[0]), np.floor(ends[1])], ends)
        values[self.columns] = part = np.clip(0.0, *ends).clip(*self.bounds) + 0.0
        values[self.twins] = (total - self.factors * part).clip(*self.twin_bounds) + 0.0


Step = Copy | Evaluate | Split
