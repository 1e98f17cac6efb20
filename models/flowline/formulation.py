"""The published formulation. Numbers in brackets are those of the paper's rows."""

from typing import Any

from ...hybrid import Sum, minimize
from . import symbols as given
from .symbols import B, D, F, S, T, W, X, Y, Z, c, d, h, j, k, l, model, n, p, q, r, rho, s

__all__ = ["model"]


def _on_head(operation: Any) -> Any:
    return Sum(l, X[operation, k, j, l])


def _on_machine(operation: Any) -> Any:
    return Sum((j, l), X[operation, k, j, l])


def _turret() -> Any:
    """Y[k, j, 2], which is 0 where a head may have only one module."""
    second = l.alias("l2")
    return Sum(second, Y[k, j, second], where=second == 2)


def _family(name: str, doc: str, row: Any, each: Any = (), where: Any = None) -> None:
    model.constraint(name, row, each=each, where=where, doc=doc)


def _cost() -> None:
    """(1)"""
    turret = (given.cost_turret + 2 * given.cost_module) * _turret()
    cost = (
        given.cost_machine * Sum(k, Z[k])
        + Sum((k, j), given.cost_spindle_box * B[k, j] + given.cost_single_spindle * S[k, j] + turret)
        + given.cost_module * Sum((k, j, l), Y[k, j, l], where=l >= 3)
        + given.cost_reorientation * Sum((d, k), rho[d, k])
    )
    model.question("design", minimize(cost, "cost"), doc="The cheapest line that makes all batches in time.")


def _placement() -> None:
    """(2) to (4)"""
    _family("placed", "Each operation is in exactly one module.", Sum(k, _on_machine(p)) == 1, p)
    row = Sum(k, _on_head(p)) == 0
    _family(
        "direction_allowed", "An operation uses a direction that it allows.", row, (p, j), ~given.allows[p, j]
    )
    k0, j0, l0 = k.alias("k0"), j.alias("j0"), l.alias("l0")
    earlier = Sum((k0, j0, l0), X[p, k0, j0, l0], where=k0 < k) + Sum(l0, X[p, k, j, l0], where=l0 < l)
    doc = "The first operation is on an earlier machine, or in an earlier module of the same head."
    _family("precedence", doc, X[q, k, j, l] <= earlier, (p, q, k, j, l), given.precedes[p, q])


def _together() -> None:
    """(5) to (7)"""
    row = X[p, k, j, l] == X[q, k, j, l]
    _family(
        "together_module", "The two operations share a module.", row, (p, q, k, j, l), given.one_module[p, q]
    )
    row = _on_head(p) == _on_head(q)
    _family("together_turret", "The two operations share a head.", row, (p, q, k, j), given.one_head[p, q])
    row = _on_machine(p) == _on_machine(q)
    _family(
        "together_machine", "The two operations share a machine.", row, (p, q, k), given.one_machine[p, q]
    )


def _apart() -> None:
    """(8) to (10), and the common feed rate, which the paper states but leaves out of its rows."""
    row, each = X[p, k, j, l] + X[q, k, j, l] <= 1, (p, q, k, j, l)
    _family(
        "apart_module", "The two operations are in different modules.", row, each, given.two_modules[p, q]
    )
    _family(
        "common_feed", "Operations with no common feed rate share no stroke.", row, each, given.no_feed[p, q]
    )
    row = _on_head(p) + _on_head(q) + _turret() <= 2
    _family(
        "apart_turret", "The two operations are not on one turret.", row, (p, q, k, j), given.no_turret[p, q]
    )
    row = _on_machine(p) + _on_machine(q) <= 1
    _family(
        "apart_machine",
        "The two operations are on different machines.",
        row,
        (p, q, k),
        given.two_machines[p, q],
    )


def _sides() -> None:
    """(11) to (13)"""
    cuts, size = Sum(p, _on_head(p), where=given.on_side[p, d, s]), given.side_size[d, s]
    each = (d, s, k, j)
    _family(
        "side_has_work", "A head works a side only if it has an operation there.", W[each] <= cuts, each, size
    )
    _family("side_worked", "A head works the sides of its operations.", cuts <= size * W[each], each, size)
    row = Sum(j, W[each]) <= 1
    _family("one_direction", "A machine works a side from one direction.", row, (d, s, k), size)
    _family("one_side", "A head works at most one side of a part.", Sum(s, W[each]) <= 1, (d, k, j))


def _equipment() -> None:
    """(14) to (19). The paper has no box_has_several, and could price one operation as a box."""
    held, each = Sum(p, X[p, k, j, l]), (k, j, l)
    _family("module_has_work", "No module is empty.", Y[each] <= held, each)
    _family("module_exists", "A module that holds an operation exists.", held <= given.N * Y[each], each)
    _family("module_order", "Modules count from 1 without gaps.", Y[k, j, l - 1] >= Y[each], each, l >= 2)
    heads = Sum(j, Y[k, j, 1])
    _family("machine_has_work", "No machine is empty.", Z[k] <= heads, k)
    _family("three_heads", "A machine has at most three heads.", heads <= 3 * Z[k], k)
    _family("machine_order", "Machines count from 1 without gaps.", Z[k] <= Z[k - 1], k, k >= 2)
    first = Sum(p, X[p, k, j, 1])
    row = first + _turret() + given.M * S[k, j] <= given.M + 1
    _family("single_has_one", "A single spindle does one operation.", row, (k, j))
    _family("box_has_several", "A spindle box does at least two operations.", first >= 2 * B[k, j], (k, j))
    row = B[k, j] + S[k, j] + _turret() == Y[k, j, 1]
    _family("head_kind", "A head is a single spindle, a spindle box or a turret.", row, (k, j))


def _orientation() -> None:
    """(20) to (22)"""
    unreached = given.rank[d, r] & given.side_size[d, s] & ~given.reaches[d, r, s, j]
    row = h[d, k, r] + W[d, s, k, j] <= 1
    _family(
        "reach", "A head works only a side that the orientation turns to it.", row, (d, r, s, k, j), unreached
    )
    _family("oriented", "A part has one orientation on each machine.", Sum(r, h[d, k, r]) == 1, (d, k))
    change = Sum(r, given.rank[d, r] * (h[d, k, r] - h[d, k + 1, r]))
    for name, signed in (("turned_down", change), ("turned_up", -change)):
        row = given.turns[d] * rho[d, k] >= signed
        _family(name, "A change of orientation is a reorientation.", row, (d, k), (k + 1).exists)


def _times() -> None:
    """(23) to (29). The paper also charges a transfer for each machine that is not built."""
    t, ours = given.t, given.of_part[p, d]
    row = F[d, k, j, l] >= t[p, p] * X[p, k, j, l]
    _family("stroke_time", "A module takes as long as each of its operations.", row, (d, p, k, j, l), ours)
    row = F[d, k, j, l] >= t[p, q] * (X[p, k, j, l] + X[q, k, j, l] - 1)
    doc = "A module takes its longest stroke at its slowest feed rate."
    _family("joint_stroke_time", doc, row, (d, p, q, k, j, l), ours & given.of_part[q, d] & (p < q))
    modules = 2 * _turret() + Sum(l, Y[k, j, l], where=l >= 3)
    idle = given.max_modules * (1 - Sum(s, W[d, s, k, j]))
    row = T[d, k] >= Sum(l, F[d, k, j, l]) + given.rotation_time * (modules - idle)
    _family("head_time", "A machine takes as long as its slowest head.", row, (d, k, j))
    row = D[n] >= T[d, k] + given.transfer_time
    _family(
        "step_time",
        "A step takes as long as its slowest loaded machine.",
        row,
        (n, d, k),
        given.loaded[n, d, k],
    )
    unbuilt = given.batches * given.transfer_time * (given.max_machines - Sum(k, Z[k]))
    row = Sum(n, given.occurs[n] * D[n]) - unbuilt <= given.available_time
    _family("in_time", "All batches are made within the available time.", row)


def _cliques() -> None:
    """Not in the paper: rules.lp puts these in the place of the rows for pairs."""
    row = Sum(p, X[p, k, j, l], where=given.module_rival[c, p]) <= Y[k, j, l]
    model.redundant("module_clique", row, each=(c, k, j, l), doc="No two of these share a module.")
    row = Sum(p, _on_head(p), where=given.head_rival[c, p]) <= Y[k, j, 1]
    model.redundant("head_clique", row, each=(c, k, j), doc="No two of these share a head.")
    row = Sum(p, _on_machine(p), where=given.machine_rival[c, p]) <= Z[k]
    model.redundant("machine_clique", row, each=(c, k), doc="No two of these share a machine.")
    row = _on_head(p) <= W[d, s, k, j]
    model.redundant("group_side", row, each=(p, d, s, k, j), doc="side_worked, for one group at a time.")
    row = W[d, s, k, j] <= Sum(r, h[d, k, r], where=given.reaches[d, r, s, j])
    model.redundant("reach_clique", row, each=(d, s, k, j), doc="reach, for all orientations at once.")
    row = rho[d, k] >= h[d, k, r] - h[d, k + 1, r]
    model.redundant("turned", row, each=(d, k, r), doc="Leaving an orientation is a reorientation.")


for _declare in (_cost, _placement, _together, _apart, _sides, _equipment, _orientation, _times, _cliques):
    _declare()
