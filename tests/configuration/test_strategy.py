"""Every bound and cut of the hybrid strategy against brute force."""

import random
from itertools import product as combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import solve
from factmip.models import generate
from factmip.models.configuration import model
from factmip.models.configuration.strategy import pools as pooling
from factmip.models.configuration.strategy import solve_exactly, strategy
from factmip.models.configuration.strategy.knapsack import Knapsack
from factmip.models.configuration.strategy.lifting import slot_charges
from factmip.models.configuration.strategy.packing import packing_cuts
from factmip.models.configuration.strategy.plant import Machine, Plant, Route
from factmip.models.configuration.strategy.pools import Pools
from support.configuration import QUESTIONS, brute_force, paper, tiny_plant
from support.searches import assert_proves, search_for

SEEDS = st.integers(0, 10**6)


@pytest.mark.parametrize("question", QUESTIONS)
@settings(max_examples=14)
@given(seed=SEEDS)
def test_each_stage_respects_the_optimum(question, seed):
    facts = tiny_plant(seed)
    optimum, plant = brute_force(facts, question), Plant(facts, question)
    assert_proves(strategy, model, facts, question, optimum)
    assert_proves(lambda search: solve_exactly(search, plant), model, facts, question, optimum)
    for whole_lots in (False, True) if optimum is not None else ():
        pools = Pools(search_for(model, facts, question), plant, plant.types(), whole_lots)
        pools.cut(packing_cuts(pools.master.search, pools, -1))
        assert pools.master.solve(plain=True).objective <= optimum + 1e-6


@settings(max_examples=150)
@given(seed=SEEDS)
def test_no_setup_exceeds_its_slot_charges_or_the_knapsack(seed):
    draw = random.Random(seed)
    limit, slots = draw.choice((10, 12.6, 17, 300, 1000.5)), draw.randint(1, 4)
    demand, routes = [draw.randint(1, 4) for _ in range(5)], {}
    for product, pieces in enumerate(demand):
        time = draw.choice((0, limit / 3, draw.randint(1, int(limit / 2)), draw.uniform(0, limit / 2)))
        most = min(pieces, int(limit / time + 1e-9)) if time else pieces
        routes[product] = Route(time, 0, tuple(range(min(slots, draw.choice((0, 1, 1, 2))))), most)
    machine = Machine(slots, limit, 0, 0, routes, {}, True)
    charges = slot_charges(machine, demand)
    prices = {product: (draw.uniform(0, 3), draw.choice((0, 1))) for product in routes}

    def worth(lots):
        return sum(prices[product][0] * pieces - prices[product][1] for product, pieces in lots if pieces)

    earned, best = Knapsack(machine).best(prices)
    assert worth(best.items()) == pytest.approx(earned)
    for lots in combinations(*(range(route.most + 1) for route in routes.values())):
        made = [
            (routes[product], pieces, charges.get(product, 0))
            for product, pieces in enumerate(lots)
            if pieces
        ]
        load = sum(route.time * pieces for route, pieces, _ in made)
        if load <= limit + 1e-9 and sum(len(route.tools) for route, _, _ in made) <= slots:
            assert sum(charge * pieces for _, pieces, charge in made) <= slots + 1e-9
            assert worth(enumerate(lots)) <= earned + 1e-9


@pytest.mark.parametrize(("machines", "fewest"), [(9, 8), (7, None)])
def test_whole_setups_prove_what_sums_cannot(machines, fewest):
    """A 60 shares a machine with no 45 and no other 60, though the work of 495 would fit five machines."""
    times, names = [60] * 6 + [45] * 3, [f"m{number}" for number in range(machines)]
    rows = {
        "products": [(f"p{number}", 1, None) for number in range(len(times))],
        "machines": [(name, 1, 100, 0, 0) for name in names],
        "can_make": [(f"p{number}", name, time, 0) for number, time in enumerate(times) for name in names],
    }
    result = solve(model, rows, threads=1)
    assert (result.objective, result.methods["bound"]) == (fewest, "whole set-ups")


def test_creeping_bounds_are_not_taken_for_infeasibility():
    """With its default bound propagation, CBC calls this master infeasible."""
    facts = tiny_plant(5068)
    plant = Plant(facts, "q2")
    pools = Pools(search_for(model, facts, "q2"), plant, plant.types(), whole_lots=False)
    _, count, pieces, setups = pools.shared[0]
    pools.cut([{count: -1, pieces[0]: 5 / 6, setups[0]: -2 / 3, pieces[2]: 1 / 3}])
    assert pools.master.solve().objective == brute_force(facts, "q2") == 3


def test_a_large_plant_rounds_the_lp_and_stays_exact(monkeypatch):
    monkeypatch.setattr(pooling, "LARGE", 0)
    for seed in range(12):
        facts, question = tiny_plant(seed), QUESTIONS[seed % 4]
        assert_proves(strategy, model, facts, question, brute_force(facts, question))


def test_the_charges_rule_out_fifteen_machines_for_demand_a():
    plant = Plant(paper("a"), "q2")
    charges = slot_charges(plant.machines[0], plant.demand)
    assert sum(charge * plant.demand[product] for product, charge in charges.items()) > 70.01


@pytest.mark.parametrize(("seed", "question"), [(0, "q2"), (1, "q3"), (2, "cost")])
def test_larger_plants_agree_with_the_reduced_form(seed, question):
    facts = generate("configuration", {"products": 6, "machines": 4, "slack": 0.05}, seed)
    reduced = solve(model, facts, question, form="reduced")
    assert reduced.status == "optimal"
    assert_proves(strategy, model, facts, question, reduced.objective)
