"""Turns a program's file into a declaration, so that everything that takes a model takes the file too."""

from __future__ import annotations

import itertools
import operator
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...facts import Schema
from ...presolve.program import Flags, Floats, Ints
from ..algebra.functions import Sum
from ..assembly.tables import Table
from ..model import Model
from .reading import ProgramFile, program_name, read_file

# Each pair of families is a term of the declaration, so the smallest ones are pooled.
_MOST_FAMILIES = 20
_RELATIONS = {"eq": operator.eq, "le": operator.le, "ge": operator.ge}


def file_model(path: str | os.PathLike[str]) -> Model:
    """The model that an MPS or a CPLEX LP file states. It takes no sources."""
    model = Model(program_name(path) or "program", Schema([]), "A program read from a file.")
    model._file = os.fspath(path)
    return _Declarer(model, read_file(path)).declare()


def families(names: Sequence[str], rest: str) -> list[str]:
    """x[3,a], x(3,a), x_3_a and x3 belong to x. Names that have no kin and no subscript belong to `rest`."""
    stems = [_stem(name) for name in names]
    words: dict[str, list[list[str]]] = defaultdict(list)
    for stem, name in zip(stems, names, strict=True):
        words[stem].append(name.split("_")[:-1] if name.startswith(f"{stem}_") else [stem])
    largest = Counter(filter(None, stems)).most_common(_MOST_FAMILIES)
    # Where all go on alike, as start_time_1 and start_time_2 do, that is part of the family's name.
    found = {stem: _shared_words(words[stem]) if count > 1 else stem for stem, count in largest}
    return [found.get(stem, rest) for stem in stems]


def _stem(name: str) -> str:
    found = re.match(r"[A-Za-z]\w*(?=[\[(])|[A-Za-z]+", name, re.ASCII)
    return found[0] if found else ""


def _shared_words(names: list[list[str]]) -> str:
    shared: list[str] = []
    for words in zip(*names, strict=False):
        if len(set(words)) > 1 or shared and not re.fullmatch("[A-Za-z]{2,}", words[0]):
            break
        shared.append(words[0])
    return "_".join(shared)


class _Declarer:
    def __init__(self, model: Model, file: ProgramFile) -> None:
        self.model, self.file, self.taken = model, file, {"setting"}

    def declare(self) -> Model:
        file, model = self.file, self.model
        kinds = {"continuous": ~file.integer, "integer": file.integer}
        columns = [
            (members, index, self._variable(name, kind, members, index))
            for name, kind, members, index in list(self._parts(file.columns, "column", kinds))
        ]
        equal = file.row_lower == file.row_upper
        senses = {
            "eq": equal,
            "le": ~equal & (file.row_upper < np.inf),
            "ge": ~equal & (file.row_lower > -np.inf),
        }
        for name, sense, rows, index in self._parts(file.rows, "row", senses):
            block, terms = file.matrix[rows], []
            for members, over, variable in columns:
                cells = block[:, members].sorted_indices().tocoo()
                if cells.nnz:
                    weight = self._numbers(f"{name}_{variable.name}", (index, over), cells.coords, cells.data)
                    terms.append(Sum(over, weight * variable[over]))
            limit = self._vector(
                f"{name}_limit", index, (file.row_lower if sense == "ge" else file.row_upper)[rows]
            )
            model.constraint(name, _RELATIONS[sense](sum(terms, -limit), 0), each=index)
        costs = [
            Sum(over, self._vector(f"{variable.name}_cost", over, file.cost[members]) * variable[over])
            for members, over, variable in columns
        ]
        (model.maximize if file.maximise else model.minimize)(sum(costs, file.offset))
        return model

    def _parts(
        self, names: list[str], rest: str, kinds: dict[str, Flags]
    ) -> Iterator[tuple[str, str, Ints, Any]]:
        """Each family, split by kind where it has several, with an index over its members' whole names."""
        found = np.array(families(names, rest), str)
        for family in dict.fromkeys(found.tolist()):
            parts = {kind: np.flatnonzero((found == family) & fits) for kind, fits in kinds.items()}
            parts = {kind: members for kind, members in parts.items() if len(members)}
            for kind, members in parts.items():
                name = self._fresh(family if len(parts) == 1 else f"{family}_{kind}", rest)
                listed = [names[member] for member in members.tolist()]
                yield (
                    name,
                    kind,
                    members,
                    self.model.index(f"{rest[0]}{len(self.taken)}", listed, "name", order="rows"),
                )

    def _variable(self, name: str, kind: str, members: Ints, index: Any) -> Any:
        bounds: dict[str, Any] = {}
        for side, values in ("lower", self.file.lower[members]), ("upper", self.file.upper[members]):
            alike = (values == values[0]).all()
            bounds[side] = float(values[0]) if alike else self._vector(f"{name}_{side}", index, values)
        return getattr(self.model, kind)(name, index, **bounds)

    def _vector(self, name: str, index: Any, values: Floats) -> Any:
        return self._numbers(name, (index,), values.nonzero(), values[values != 0])

    def _numbers(self, name: str, indices: tuple[Any, ...], positions: Sequence[Ints], values: Floats) -> Any:
        parameter = self.model.parameter(self._fresh(name, "column"), *indices, source=lambda facts: {})
        self.model._tables[parameter] = Table(tuple(each.astype(np.int64) for each in positions), values)
        return parameter[indices]

    def _fresh(self, name: str, space: str) -> str:
        """A plan's tables must differ in more than case and underscores. Rows have names of their own."""
        for fresh in itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2))):
            if (key := "row " * (space == "row") + fresh.lower().replace("_", "")) not in self.taken:
                break
        self.taken.add(key)
        return fresh
