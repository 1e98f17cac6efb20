"""A solver's point may be off by its perturbation."""

import numpy as np
from scipy.sparse import csr_array

from factmip.hybrid.solvers.protocol import Controls, Outcome
from factmip.hybrid.solvers.proving import Proof
from factmip.presolve import Labels, Program


def test_dust_on_large_costs_does_not_cost_an_lp_its_proof():
    one, cost = np.ones(1), np.array([1e4, 2e4])
    labels = Labels.numbered("x", 2), Labels.numbered("row", 1)
    bounds = np.zeros(2), np.full(2, np.inf)
    program = Program(csr_array(np.ones((1, 2))), one, one, cost, 0.0, *bounds, np.zeros(2, bool), *labels)

    def dusty(handed, controls):
        return Outcome("optimal", np.array([1 + 9e-10, -9e-10]), duals=handed.cost[:1])

    outcome = Proof(program, Controls(), dusty).by_prices()
    assert (outcome.status, outcome.objective, outcome.values.tolist()) == ("optimal", 1e4, [1, 0])
