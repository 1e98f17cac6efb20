"""A quick proof that a large relation's keys and references are right.

SQLite needs longer to sort the keys than to store the rows. Whatever is not proven here is left to it.
"""

from array import array
from collections.abc import Sequence
from typing import Any

from ..schema import Relation

LARGE = 100_000


class KeyHashes:
    def __init__(self, relation: Relation) -> None:
        self._key = [relation.column_names.index(name) for name in relation.key]
        self._hashes = array("q")
        self._referring = {at: column.name for at, column in enumerate(relation.columns) if column.references}
        self.referred: dict[str, set[Any]] = {name: set() for name in self._referring.values()}

    def add(self, columns: Sequence[Sequence[Any]]) -> None:
        self._hashes.fromlist(list(map(hash, zip(*(columns[at] for at in self._key), strict=True))))
        for at, name in self._referring.items():
            self.referred[name].update(columns[at])

    def keys_differ(self) -> bool:
        """Equal keys have equal hashes, so True is certain."""
        import numpy

        hashes = numpy.sort(numpy.frombuffer(self._hashes, numpy.int64))
        return bool((hashes[1:] != hashes[:-1]).all())
