"""The part of the core that rewrites the matrix: it adds terms, and substitutes, merges or pools columns."""

import numpy as np

from .arrays import distinct, finite_size, product_size, spans
from .log import Log
from .postsolve import Copy, Evaluate, Split
from .program import Floats, Ints
from .proposals import AddTerms, MergeColumns, PoolColumns, Remark, Substitute
from .state import State
from .tolerances import NOISE


def add_terms(state: State, added: AddTerms) -> None:
    terms = state.stored_terms()
    state.set_terms(
        np.append(state.row[terms], added.rows),
        np.append(state.column[terms], added.columns),
        np.append(state.coefficient[terms], added.coefficients),
        np.append(state.size[terms], added.sizes),
    )
    state.stored = state.coefficient != 0
    count = len(state.live_row)
    shift = np.bincount(added.shifted, added.shifts, count)
    state.row_lower += shift
    state.row_upper += shift
    nearer_limit = finite_size(np.minimum(np.abs(state.row_lower), np.abs(state.row_upper)))
    state.row_doubt += np.bincount(added.shifted, added.doubts, count)
    state.row_doubt += NOISE / 4 * nearer_limit * (shift != 0)
    state.refine_tolerances()


def substitute(state: State, log: Log, pass_name: str, given: Substitute) -> AddTerms:
    """Retire the columns, and return what takes their place in the rows."""
    columns, formulas = given.columns, given.formulas
    starts, factors, others = formulas.indptr.astype(np.int64), formulas.data, formulas.indices
    bounds = state.lower[columns], state.upper[columns]
    log.columns.note(columns, pass_name, given.reason, given.rows, given.twins)
    log.steps.append(Evaluate(columns, formulas, given.constants, *bounds, state.integer[columns]))
    state.live_column[columns] = False

    owner = np.arange(len(columns)).repeat(np.diff(starts))
    cost, cost_size = state.cost[columns][owner], state.cost_size[columns][owner]
    np.add.at(state.cost, others, cost * factors)
    np.add.at(state.cost_size, others, product_size(cost, cost_size, factors, given.sizes))
    state.cost[np.abs(state.cost) <= NOISE * state.cost_size] = 0.0
    state.offset += float(state.cost[columns] @ given.constants)

    terms, owner = state.terms_of_columns(columns)
    rows, coefficient, size = state.row[terms], state.coefficient[terms], state.size[terms]
    log.remarks.append((pass_name, Remark(True, rows, "{row} had a variable replaced by its formula")))
    places, term = spans(starts, owner)
    return AddTerms(
        rows[term],
        others[places].astype(np.int64),
        coefficient[term] * factors[places],
        product_size(coefficient[term], size[term], factors[places], given.sizes[places]),
        rows,
        -coefficient * given.constants[owner],
        size * (NOISE * np.abs(given.constants) + given.doubts)[owner],
    )


def identify(state: State, log: Log, pass_name: str, merge: MergeColumns) -> tuple[Ints, Floats, Floats]:
    """Give the columns' terms to their twins, and return the twins with the bounds that they must keep."""
    columns, twins = merge.columns, merge.twins
    log.columns.note(columns, pass_name, merge.reason, merge.rows, twins)
    log.steps.append(Copy(columns, twins))
    lower, upper, kept = state.lower.copy(), state.upper.copy(), distinct(twins)
    np.maximum.at(lower, twins, lower[columns])
    np.minimum.at(upper, twins, upper[columns])
    np.maximum.at(state.column_doubt, twins, state.column_doubt[columns])
    np.add.at(state.cost, twins, state.cost[columns])
    np.add.at(state.cost_size, twins, state.cost_size[columns])
    additions = np.bincount(twins)[kept]
    state.cost[kept[np.abs(state.cost[kept]) <= NOISE * np.sqrt(additions) * state.cost_size[kept]]] = 0.0
    state.integer[twins[state.integer[columns]]] = True
    state.bounding_row[twins] = merge.rows
    terms, renamed = state.stored_terms(), np.arange(len(state.cost))
    renamed[columns] = twins
    state.live_column[columns] = False
    state.set_terms(
        state.row[terms], renamed[state.column[terms]], state.coefficient[terms], state.size[terms]
    )
    return kept, lower[kept], upper[kept]


def pool(state: State, log: Log, given: PoolColumns) -> Ints:
    """Widen each twin to hold the pair's sum, and return the rows in which it stands."""
    columns, twins, factors = given.columns, given.twins, given.factors
    bounds = state.lower[columns], state.upper[columns]
    twin_bounds = state.lower[twins], state.upper[twins]
    log.steps.append(Split(columns, twins, factors, bounds, twin_bounds, state.integer[twins]))
    log.pooled[twins] = True
    lower, upper = np.sort(factors * np.array(bounds), axis=0)
    state.lower[twins] += lower
    state.upper[twins] += upper
    doubt = np.abs(factors) * state.column_doubt[columns]
    doubt += NOISE * np.maximum(finite_size(lower), finite_size(upper))
    state.column_doubt[twins] += np.where(state.integer[twins], 0.0, doubt)
    state.live_column[columns] = False
    return state.row[state.terms_of_columns(twins)[0]]
