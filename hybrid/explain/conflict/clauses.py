"""The rows over small whole numbers as weight constraints in clingo, each behind a switch of its own.

Rows that say what excludes what are often hopeless for a MIP solver and easy for this one, which also names
the rows that its proof used.
"""

from __future__ import annotations

import clingo
import numpy as np

from ....presolve.program import Floats
from .system import TOLERANCE, Finding, System

_WIDEST_RANGE = 2**10
_LARGEST_WEIGHT = 2**29
_DECIMALS = 4


class Clauses:
    """Stays valid, with all that it has learnt, for any subset of the system's rows."""

    def __init__(self, system: System) -> None:
        self.size = len(system.rows)
        self._control = clingo.Control(["--warn=none", "--sat-prepro=no", "--eq=0"])
        self._bits: dict[int, list[int]] = {}
        self._switches: dict[int, int] = {}
        scale = _scales(system)
        system = system.only(np.setdiff1d(system.rows, system.owner[scale == 0]))
        with self._control.backend() as backend:
            self._add_variables(backend, system)
            self._add_rows(backend, system, _scales(system))

    def _add_variables(self, backend: clingo.Backend, system: System) -> None:
        """A variable is its lower bound plus a number in binary digits."""
        spans = (system.upper - system.lower).astype(int).tolist()
        for column, span in zip(system.columns.tolist(), spans, strict=True):
            bits = self._bits[column] = [backend.add_atom() for _ in range(span.bit_length())]
            backend.add_rule(bits, choice=True)
            if span & (span + 1):
                backend.add_weight_rule([], span + 1, [(bit, 1 << at) for at, bit in enumerate(bits)])

    def _add_rows(self, backend: clingo.Backend, system: System, scale: Floats) -> None:
        self._switches = {row: backend.add_atom() for row in system.rows.tolist()}
        backend.add_rule(list(self._switches.values()), choice=True)
        weights = np.rint(system.matrix.data * scale[system.side_of]).astype(int).tolist()
        rooms = np.floor((system.limit - system.matrix @ system.lower + TOLERANCE) * scale).tolist()
        bits = [self._bits[column] for column in system.columns.tolist()]
        starts, columns = system.matrix.indptr.tolist(), system.matrix.indices.tolist()
        for side, row in enumerate(system.owner.tolist()):
            body, room, most = [], rooms[side], 0
            for entry in range(starts[side], starts[side + 1]):
                for at, bit in enumerate(bits[columns[entry]]):
                    weight = weights[entry] << at
                    body.append((bit, weight) if weight > 0 else (-bit, -weight))
                    room, most = room - min(weight, 0), most + abs(weight)
            if room < 0:
                backend.add_rule([], [self._switches[row]])
            elif (excess := most - int(room)) == 1:
                backend.add_rule([], [self._switches[row], *(literal for literal, _ in body)])
            elif excess > 0:
                backend.add_weight_rule([], most + 1, [*body, (self._switches[row], excess)])

    def decide(self, system: System, conflicts: int) -> Finding | None:
        rows = system.rows.tolist()
        assumed = {self._switches[row]: row for row in rows if row in self._switches}
        if not assumed:
            return None
        self._control.configuration.solve.solve_limit = f"{conflicts},umax"  # type: ignore[union-attr]
        with self._control.solve(list(assumed), yield_=True) as handle:
            for model in handle:
                if len(assumed) < len(rows):
                    return None
                point = np.clip(0.0, system.lower, system.upper)
                for place, column in enumerate(system.columns.tolist()):
                    if (bits := self._bits.get(column)) is not None:
                        above = sum(model.is_true(bit) << at for at, bit in enumerate(bits))
                        point[place] = system.lower[place] + above
                return Finding(point=point)
            if handle.get().unsatisfiable:
                return Finding(core=np.unique([assumed[switch] for switch in handle.core()]))
        return None


def _scales(system: System) -> Floats:
    """For each side, a power of ten that makes it whole and fits 32 bits; 0 if there is none."""
    span = system.upper - system.lower
    small = system.integer & (span <= _WIDEST_RANGE)
    data, column = system.matrix.data, system.matrix.indices
    weight = system.total(np.abs(data) * np.where(small, 2 * span + 1, np.inf)[column])
    scale = np.zeros(len(system.limit))
    for power in 10.0 ** np.arange(_DECIMALS, -1, -1):
        fractional = np.abs(data * power - np.rint(data * power)) > 1e-12 * np.abs(data * power)
        scale[(system.total(fractional) == 0) & (weight * power < _LARGEST_WEIGHT)] = power
    return scale
