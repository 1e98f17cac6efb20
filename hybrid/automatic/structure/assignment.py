"""Items that each choose a block, such as a bin, a colour or a site, which has capacities and conflicts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ....presolve.program import Flags, Floats, Ints, Program
from .choices import Choices
from .numbers import shortened
from .rows import Rows, binaries, first_where

_MOST_CELLS, _MOST_CAPACITIES, _MOST_CONFLICTING = 20_000_000, 6, 5000


@dataclass(frozen=True)
class Assignment:
    """A relaxation of the program, and the whole of it if `exact`. Arrays are by item, then by block."""

    choices: Choices
    column: Ints
    cost: Floats  # infinite where there is no column
    # What an item costs in no block, and the column that says so, or -1.
    outside_cost: Floats
    outside_column: Ints
    # The binary that each block needs before it holds anything, or -1.
    switch: Ints
    fixed_cost: Floats
    weight: Floats  # by capacity, item and block
    capacity: Floats
    # Pairs of items that some block keeps apart, and those that every block does.
    conflicts: Flags | None
    always_conflicts: Flags | None
    # The least that the rest of the objective can be, and the columns that are not the rest.
    rest: float
    decided: Flags
    exact: bool

    def point(self, block_of: Ints) -> Floats:
        """The columns' values, where each item is in a block or, at -1, outside."""
        values = np.zeros(len(self.decided) + 1)
        values[
            np.where(block_of < 0, self.outside_column, self.column[np.arange(len(block_of)), block_of])
        ] = 1
        values[self.switch[block_of[block_of >= 0]]] = 1
        return values[:-1]

    def alike_blocks(self) -> list[Ints]:
        """Classes of blocks that this relaxation cannot tell apart, the largest first."""
        shares = shortened(self.weight / np.where(self.capacity > 0, self.capacity, 1)[:, None])
        figures = np.vstack([self.cost, self.fixed_cost, np.sign(self.capacity), *shares]).T
        classes: dict[bytes, list[int]] = {}
        for block, each in enumerate(np.ascontiguousarray(figures + 0.0)):
            classes.setdefault(each.tobytes(), []).append(block)
        return sorted(map(np.array, classes.values()), key=len, reverse=True)


def find_assignment(program: Program, choices: Choices, optional: bool) -> Assignment | None:
    others = np.ones(program.constraints, bool)
    others[choices.rows] = False
    rows = Rows.of(program, others)
    packing, block_of = _packing_rows(program, rows, choices)
    count = int(block_of.max(initial=-1)) + 1
    if count < 2 or count * len(choices) > _MOST_CELLS:
        return None
    item_of, placed = choices.of, np.flatnonzero((choices.of >= 0) & (block_of >= 0))
    column = np.full((len(choices), count), -1)
    column[item_of[placed], block_of[placed]] = placed
    loose = np.flatnonzero((item_of >= 0) & (block_of < 0))
    loose = loose[np.argsort(program.cost[loose], kind="stable")]
    outside = first_where(item_of[loose], loose, len(choices))
    if optional:
        outside[program.cost[outside] >= 0] = -1
    switch = _switches(program, packing, block_of, column)
    weight, capacity, pairs, whole = _capacities(packing, item_of, block_of, column.shape)
    some, every = _conflicts(pairs, column)
    decided = item_of >= 0
    decided[switch[switch >= 0]] = True
    costly = ~decided & (program.cost != 0)
    ends = np.where(program.cost > 0, program.lower, program.upper)
    return Assignment(
        choices,
        column,
        np.where(column >= 0, program.cost[column], np.inf),
        np.where(outside >= 0, program.cost[outside], 0.0 if optional else np.inf),
        outside,
        switch,
        np.where(switch >= 0, program.cost[switch], 0.0),
        weight,
        capacity,
        some,
        every,
        program.offset + float(program.cost[costly] @ ends[costly]),
        decided,
        whole and len(packing) == len(rows) and bool(decided.all()),
    )


def _packing_rows(program: Program, rows: Rows, choices: Choices) -> tuple[Rows, Ints]:
    """Rows that items only fill, and each column's block. A family that would merge blocks is left out."""
    chosen = choices.of[rows.column] >= 0
    opens = ~chosen & (rows.value < 0) & binaries(program)[rows.column]
    fills = chosen & (rows.value > 0)
    fits = (rows.total(~(opens | fills)) == 0) & (rows.total(opens) <= 1) & (rows.total(fills) > 0)
    family = program.row_labels.family_of[rows.origin]
    taken, block_of = np.zeros(len(rows), bool), np.full(program.variables, -1)
    sizes = np.bincount(family[fits], rows.length[fits])
    for each in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]:
        trial = taken | fits & (family == each)
        blocks = _components(rows.take(np.flatnonzero(trial)), program.variables)
        inside = np.flatnonzero(blocks >= 0)
        keys = np.sort(blocks[inside] * (len(choices) + 1) + choices.of[inside] + 1)
        if np.diff(keys).all():
            taken, block_of = trial, blocks
    return rows.take(np.flatnonzero(taken)), block_of


def _components(rows: Rows, width: int) -> Ints:
    leader = rows.column[rows.matrix.indptr[:-1]][rows.row]
    graph = coo_array((np.ones(len(leader), bool), (leader, rows.column)), (width, width))
    labels, used = (
        connected_components(graph, directed=False)[1],
        np.bincount(rows.column, minlength=width) > 0,
    )
    numbers = np.cumsum(np.bincount(labels[used], minlength=width) > 0) - 1
    return np.where(used, numbers[labels], -1)


def _switches(program: Program, rows: Rows, block_of: Ints, column: Ints) -> Ints:
    """A switch counts only if it costs and every item needs it. Any other is taken as on, for nothing."""
    opens = rows.column[rows.value < 0]
    switch = first_where(block_of[opens], opens.astype(np.int64), column.shape[1])
    switched = rows.total(rows.value < 0)[rows.row] > 0
    needs = np.zeros(program.variables + 1, bool)
    needs[rows.column[switched & (rows.value > rows.limit[rows.row] + 1e-5 * np.abs(rows.value))]] = needs[
        -1
    ] = True
    return np.where(needs[column].all(axis=0) & (program.cost[switch] >= 0), switch, -1)


def _capacities(
    rows: Rows, item_of: Ints, block_of: Ints, shape: tuple[int, ...]
) -> tuple[Floats, Floats, Ints, bool]:
    """The weights and capacities, the conflicts as (item, item, block), and whether that is all."""
    fills = rows.value > 0
    room, load = rows.limit - rows.total(rows.value * ~fills), rows.total(rows.value * fills)
    binds = load > room + 1e-9 * np.abs(room)
    pair = binds & (rows.total(fills) == 2) & (load > room * (1 + 1e-5)) & (shape[0] <= _MOST_CONFLICTING)
    pair &= rows.total(rows.value, np.maximum) <= room
    block = block_of[rows.column[rows.matrix.indptr[:-1]]]
    pairs = np.vstack([item_of[rows.column[fills & pair[rows.row]]].reshape(-1, 2).T, block[pair]])
    knapsacks = np.flatnonzero(binds & ~pair)
    knapsacks = knapsacks[np.lexsort((-rows.length[knapsacks], block[knapsacks]))]
    place = np.full(len(rows), _MOST_CAPACITIES)
    place[knapsacks] = np.arange(len(knapsacks)) - np.searchsorted(block[knapsacks], block[knapsacks])
    kept = place < _MOST_CAPACITIES
    weight = np.zeros((place[kept].max(initial=-1) + 1, *shape))
    capacity, terms = np.zeros((len(weight), shape[1])), fills & kept[rows.row]
    capacity[place[kept], block[kept]] = room[kept]
    weight[place[rows.row[terms]], item_of[rows.column[terms]], block[rows.row[terms]]] = rows.value[terms]
    return weight, capacity, pairs, bool(kept[knapsacks].all() and (rows.limit >= 0).all())


def _conflicts(pairs: Ints, column: Ints) -> tuple[Flags | None, Flags | None]:
    if not pairs.size:
        return None, None
    items, blocks = column.shape
    keys = np.sort((pairs[:2].min(axis=0) * items + pairs[:2].max(axis=0)) * blocks + pairs[2])
    keys = keys[np.diff(keys, prepend=-1) > 0] // blocks
    apart = np.bincount(keys, minlength=items * items).reshape(items, items)
    apart, offered = apart + apart.T, (column >= 0).astype(np.float32)
    return apart > 0, (apart > 0) & (apart == offered @ offered.T)
