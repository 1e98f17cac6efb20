"""Independent blocks: parts of a program that share no variable, and so can be solved apart."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .arrays import starts_of
from .program import Flags, Ints, Program


def blocks(program: Program) -> list[tuple[Ints, Ints]]:
    """The rows and the columns of each block, in the order of their first columns.

    A column in no row is a block without rows, and an empty row a block without columns.
    """
    columns, nodes = program.variables, program.variables + program.constraints
    if not nodes:
        return []
    row_of, column_of = program.matrix.nonzero()
    graph = csr_array((np.ones(len(row_of)), (row_of + columns, column_of)), shape=(nodes, nodes))
    count, block = connected_components(graph, directed=False)
    return list(zip(_members(block[columns:], count), _members(block[:columns], count), strict=True))


def blocks_among(program: Program, chosen: Flags, smallest: int = 1) -> list[tuple[Ints, Ints]]:
    """The blocks of at least so many columns that remain when only the chosen columns link rows."""
    kept = np.flatnonzero(chosen)
    parts = blocks(program.take(np.arange(program.constraints), kept))
    return [(rows, kept[columns]) for rows, columns in parts if len(columns) >= smallest]


def _members(block: Ints, count: int) -> list[Ints]:
    return np.split(block.argsort(kind="stable"), starts_of(block, count)[1:-1])
