"""Every bound and cut of the hybrid strategy against brute force."""

import random
from itertools import product as combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import solve
from factmip.models import generate
from factmip.models.configuration import model
from factmip.models.configuration.lifting import slot_charges
from factmip.models.configuration.plant import Machine, Plant, Route
from factmip.models.configuration.pools import Pools
from factmip.models.configuration.strategy import solve_exactly, strategy
from support.configuration import QUESTIONS, brute_force, paper, tiny_plant
from support.searches import assert_proves, search_for

SEEDS = st.integers(0, 10**6)


@pytest.mark.parametrize("question", QUESTIONS)
@settings(max_examples=25)
@given(seed=SEEDS)
def test_each_stage_respects_the_optimum(question, seed):
    facts = tiny_plant(seed)
    optimum, plant = brute_force(facts, question), Plant(facts, question)
    assert_proves(strategy, model, facts, question, optimum)
    assert_proves(lambda search: solve_exactly(search, plant), model, facts, question, optimum)
    for whole_lots in (False, True) if optimum is not None else ():
        pools = Pools(search_for(model, facts, question), plant, plant.types(), whole_lots)
        assert pools.master.solve(plain=True).objective <= optimum + 1e-6


@settings(max_examples=300)
@given(seed=SEEDS)
def test_no_setup_is_charged_more_than_the_slots(seed):
    draw = random.Random(seed)
    limit, slots = draw.choice((10, 12.6, 17, 300, 1000.5)), draw.randint(1, 4)
    demand, routes = [draw.randint(1, 4) for _ in range(5)], {}
    for product, pieces in enumerate(demand):
        time = draw.choice((0, limit / 3, draw.randint(1, int(limit / 2)), draw.uniform(0, limit / 2)))
        most = min(pieces, int(limit / time + 1e-9)) if time else pieces
        routes[product] = Route(time, 0, tuple(range(min(slots, draw.choice((0, 1, 1, 2))))), most)
    charges = slot_charges(Machine(slots, limit, 0, 0, routes, {}, True), demand)
    for lots in combinations(*(range(route.most + 1) for route in routes.values())):
        made = [
            (routes[product], pieces, charges.get(product, 0))
            for product, pieces in enumerate(lots)
            if pieces
        ]
        load = sum(route.time * pieces for route, pieces, _ in made)
        if load <= limit + 1e-9 and sum(len(route.tools) for route, _, _ in made) <= slots:
            assert sum(charge * pieces for _, pieces, charge in made) <= slots + 1e-9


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
