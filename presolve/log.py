"""Who removed each row and column, and why. Held in arrays; sentences are made only when asked for."""

from dataclasses import dataclass

import numpy as np

from .postsolve import Step
from .program import Floats, Ints, Labels, Program
from .proposals import Remark


@dataclass(frozen=True)
class Reason:
    """Why a row or a column is gone. Positions are those of the original program."""

    pass_name: str
    text: str
    row: int | None = None
    column: int | None = None
    value: float | None = None


class Ledger:
    """The removals of one kind: rows, or columns."""

    def __init__(self, labels: Labels) -> None:
        count = len(labels.family_of)
        self.labels = labels
        self.reasons: dict[tuple[str, str], int] = {}
        self.reason = np.full(count, -1, np.int16)
        self.evidence = np.full(count, -1)  # a row for a column, a column for a row
        self.twin = np.full(count, -1)

    def note(
        self, positions: Ints, pass_name: str, reason: str, evidence: Ints | None, twins: Ints | None = None
    ) -> None:
        self.reason[positions] = self.reasons.setdefault((pass_name, reason), len(self.reasons))
        if evidence is not None:
            self.evidence[positions] = evidence
        if twins is not None:
            self.twin[positions] = twins

    def counts(self, pass_name: str) -> dict[str, int]:
        codes = [code for (name, _), code in self.reasons.items() if name == pass_name]
        counts = np.bincount(self.labels.family_of[np.isin(self.reason, codes)])
        return {self.labels.families[family]: int(counts[family]) for family in counts.nonzero()[0]}


class Log:
    def __init__(self, program: Program) -> None:
        self.rows, self.columns = Ledger(program.row_labels), Ledger(program.column_labels)
        self.values = np.full(program.variables, np.nan)
        self.steps: list[Step] = []
        self.remarks: list[tuple[str, Remark]] = []
        self.pooled = np.zeros(program.variables, bool)
        self.changes = {"bounds": 0, "coefficients": 0, "limits": 0, "zeros": 0}

    def undo(self, columns: Ints, values: Floats) -> Floats:
        restored = self.values.copy()
        restored[columns] = values
        for step in reversed(self.steps):
            step.undo(restored)
        return restored

    def sentence(self, reason: str, row: int, column: int, other: str = "", value: float = 0.0) -> str:
        row_name, column_name = _name(self.rows, row), _name(self.columns, column)
        column_name += " (with its parallel columns)" if column >= 0 and self.pooled[column] else ""
        return reason.format(row=row_name, column=column_name, other=other, value=f"{value:.12g}")

    def why_column(self, column: int) -> Reason | None:
        return self._why(
            self.columns, column, int(self.columns.evidence[column]), column, self.values[column]
        )

    def why_row(self, row: int) -> Reason | None:
        return self._why(self.rows, row, row, int(self.rows.evidence[row]), np.nan)

    def remarks_on(self, is_row: bool, position: int) -> list[Reason]:
        ledger, found = self.rows if is_row else self.columns, []
        for pass_name, remark in self.remarks:
            for at in (remark.positions == position).nonzero()[0][:1] if remark.on_rows == is_row else ():
                name, other = (
                    _name(ledger, position),
                    _name(ledger, -1 if remark.twins is None else remark.twins[at]),
                )
                found.append(Reason(pass_name, remark.reason.format(row=name, column=name, other=other)))
        return list(dict.fromkeys(found))

    def _why(self, ledger: Ledger, position: int, row: int, column: int, value: float) -> Reason | None:
        if ledger.reason[position] < 0:
            return None
        pass_name, reason = list(ledger.reasons)[ledger.reason[position]]
        return Reason(
            pass_name,
            self.sentence(reason, row, column, _name(ledger, ledger.twin[position]), value),
            None if row < 0 else int(row),
            None if column < 0 else int(column),
            None if np.isnan(value) or self.pooled[column] else float(value),
        )


def _name(ledger: Ledger, position: int) -> str:
    return ledger.labels.name(int(position)) if position >= 0 else ""
