"""Every bound of the hybrid strategy against brute force."""

import math
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import solve
from factmip.models import generate
from factmip.models.loading import model
from factmip.models.loading.strategy import price_and_combine, strategy
from factmip.models.loading.strategy.branching import Branching
from factmip.models.loading.strategy.combine import combine
from factmip.models.loading.strategy.crowded import CrowdedShift
from factmip.models.loading.strategy.offers import offer, to_beat
from factmip.models.loading.strategy.patterns import cheapest
from factmip.models.loading.strategy.prices import priced
from factmip.models.loading.strategy.shop import Machine, Shop
from support.loading import brute_force, tiny_shift
from support.searches import assert_proves, search_for

SEEDS, QUESTIONS = st.integers(0, 10**6), st.sampled_from(["load", "pareto"])


@settings(max_examples=50)
@given(SEEDS, QUESTIONS)
def test_enumeration_and_patterns_both_prove_the_optimum(seed, question):
    facts = tiny_shift(seed)
    optimum, shop = brute_force(facts, question), Shop(facts, question)
    assert_proves(strategy, model, facts, question, optimum)
    assert_proves(lambda search: price_and_combine(search, shop), model, facts, question, optimum)


@settings(max_examples=60)
@given(SEEDS, QUESTIONS)
def test_branching_proves_the_optimum_at_any_prices(seed, question):
    facts = tiny_shift(seed)
    shop = Shop(facts, question)
    branching = Branching(shop, np.random.default_rng(seed).uniform(-50, 150, len(shop.job_of)))

    def branch(search):
        assert branching.run(
            search, lambda: to_beat(search, shop), lambda choice: offer(search, shop, choice, ""), math.inf
        )
        search.refute("")

    if shop.alternatives and branching.affordable:
        assert_proves(branch, model, facts, question, brute_force(facts, question))


@pytest.mark.parametrize("question", ["load", "pareto"])
@pytest.mark.parametrize("overtime", ["allowed", "forbidden"])
def test_neighbourhoods_give_valid_plans_that_never_get_worse(question, overtime):
    size = {"jobs": 16, "time": 900, "slots": 9, "spread": 0.3, "min_profit": 40, "overtime": overtime}
    facts = generate("loading", size)
    shift, search = CrowdedShift(Shop(facts, question)), search_for(model, facts, question)
    shift.begin(search)
    choice, shift.around.size = shift.beam.run(3, 0.2, search) or shift.best, 6
    for _ in range(8):
        before, choice = shift.shop.cost(choice), shift.around.improved(search, choice)
        assert shift.shop.cost(choice) <= before
        assert model.kit.check(facts, question, shift.shop.plan(choice)).verified


@settings(max_examples=25)
@given(SEEDS, QUESTIONS)
def test_beam_search_and_the_mip_prove_the_optimum(seed, question):
    facts = tiny_shift(seed)
    shift = CrowdedShift(Shop(facts, question))

    def without_branching(search):
        if shift.begin(search):
            shift.branching.affordable = False
            shift.finish(search)

    if shift.shop.alternatives:
        assert_proves(without_branching, model, facts, question, brute_force(facts, question))


@settings(max_examples=50)
@given(SEEDS, QUESTIONS, st.sampled_from([2, 5, 1000]), st.sampled_from([1, 4, 12, 300]))
def test_any_prices_and_any_shortlist_give_a_true_bound(seed, question, beam, count):
    facts = tiny_shift(seed)
    optimum, shop, draw = brute_force(facts, question), Shop(facts, question), np.random.default_rng(seed)
    prices = priced(
        shop, draw.uniform(-50, 150, len(shop.job_of)), draw.uniform(0, 20) * bool(shop.min_profit), beam
    )
    choice, bound = combine(search_for(model, facts, question), shop, prices, count, shop.worst + 1)
    if optimum is not None:
        assert prices.bound - 1e-6 <= bound <= optimum / shop.unit + 1e-3
    if choice is not None:
        assert model.kit.check(facts, question, shop.plan(choice)).violations == []


@settings(max_examples=25)
@given(SEEDS)
def test_no_pattern_below_the_horizon_is_left_out(seed):
    draw = random.Random(seed)
    loads, prices = (np.array([draw.uniform(low, 30) for _ in range(12)]) for low in (0, -10))
    slot = draw.choice((1, 40))
    needs, slots = np.array([draw.randint(0, 2 * slot) for _ in loads]), draw.randint(5, 9) * slot
    machine = Machine(90, draw.choice((90, math.inf)), slots, 0.8, np.arange(12), loads, needs)
    every = np.array(list(product((0, 1), repeat=12)))
    every = every[(every @ needs <= slots) & (every @ loads <= machine.limit)]
    nets = np.sort(0.8 * np.abs(90 - every @ loads) - every @ prices)
    listed = cheapest(machine, prices, draw.choice((30, 300, 5000)), draw.choice((math.inf, nets[0] + 20)))
    assert listed.least <= nets[0] + 1e-9
    assert listed.net[listed.net < listed.horizon - 1e-9] == pytest.approx(nets[nets < listed.horizon - 1e-9])


@pytest.mark.parametrize(("seed", "overtime"), [(0, "allowed"), (1, "forbidden")])
def test_a_larger_shift_agrees_with_the_reduced_form(seed, overtime):
    facts = generate("loading", {"jobs": 13, "max_profit": 3}, seed).with_settings({"overtime": overtime})
    hybrid, reduced = solve(model, facts), solve(model, facts, form="reduced")
    assert (hybrid.status, hybrid.objective) == ("optimal", pytest.approx(reduced.objective))
    assert hybrid.methods["plan"] == "patterns combined by clingo"


def test_25_jobs_on_8_machines_are_proven():
    facts = generate("loading", {"jobs": 25, "machines": 8}, 1)
    assert facts.digest() == generate("loading", {"jobs": 25, "machines": 8}, 1).digest()
    result = solve(model, facts)
    assert (result.status, result.objective) == ("optimal", pytest.approx(0.48855932))  # CP-SAT proves it too
