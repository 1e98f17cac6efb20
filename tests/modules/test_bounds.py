"""Every bound and every reason to leave a candidate out, against brute force."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from factmip.models.modules.family import Family, members
from factmip.models.modules.strategy.bounds import fewest_bins, fewest_machines, fewest_modules, margins
from factmip.models.modules.strategy.candidates import Weighing, list_candidates
from factmip.models.modules.strategy.relaxation import weigh
from support.modules import best_designs, covers, family_facts, search_on, tiny_facts


@pytest.fixture(scope="module")
def solved():
    """(facts, family, optimum, every best design as a set of task sets for each product)"""
    cases = []
    for seed in range(300):
        facts = tiny_facts(seed)
        family = Family.of(facts)
        optimum, designs = best_designs(facts)
        designs = [[{as_bits(family, module) for module in cover} for cover in design] for design in designs]
        if designs:
            cases.append((facts, family, optimum, designs))
    return cases


def as_bits(family, module):
    return sum(1 << family.tasks.index(task) for task in module)


def is_shared(design):
    return all(cover == design[0] for cover in design)


def test_bin_packing_bound_never_exceeds_the_best_packing():
    random, beats_the_sum = Random(1), 0
    for _ in range(300):
        cycle = random.randint(1, 24)
        times = [random.randint(0, cycle) for _ in range(random.randint(1, 6))]
        bound = fewest_bins(times, cycle)
        for bins in product(range(bound - 1), repeat=len(times)):
            assert any(sum(t for t, b in zip(times, bins, strict=True) if b == one) > cycle for one in bins)
        beats_the_sum += (bound - 1) * cycle >= sum(times)
    assert beats_the_sum > 20


def test_counting_bounds_hold(solved):
    for facts, family, optimum, _ in solved:
        assert fewest_modules(family) <= optimum <= family.most_modules
        for own, lines in zip(family.products, covers(facts).values(), strict=True):
            shortest = min(lines.values())
            assert fewest_machines(family, own) <= shortest
            assert all(head + 1 + tail <= shortest for head, tail in margins(family, own))


def test_sharing_suffices_where_it_is_claimed_and_not_everywhere(solved):
    needs_own_modules = [family for _, family, _, designs in solved if not any(map(is_shared, designs))]
    assert needs_own_modules
    assert not any(family.sharing_suffices for family in needs_own_modules)


def test_candidates_are_exactly_the_small_fitting_closed_sets():
    for seed in range(100):
        family = Family.of(tiny_facts(seed, most_tasks=8))
        sets = [
            sum(1 << task for task in tasks)
            for size in range(1, family.max_tasks + 1)
            for tasks in combinations(range(len(family.tasks)), size)
        ]
        users = {
            s: [p for p, own in enumerate(family.products) if not own.between(s)]
            for s in sets
            if family.fits(s)
        }
        found = list_candidates(family)
        assert sorted(found.shared) == sorted(s for s in users if len(users[s]) == len(family.products))
        assert found.own == ({} if family.sharing_suffices else {s: users[s] for s in users if users[s]})


def test_listing_gives_up_on_too_many_candidates():
    family = Family.of(family_facts([[1] * 12], cycle_time=100, max_tasks=12))
    assert list_candidates(family, most_tried=1000) is None
    assert len(list_candidates(replace(family, max_tasks=2), most_tried=1000).shared) == 12 + 66


@pytest.mark.parametrize("source", ["duals", "arbitrary"])
def test_any_weights_keep_every_best_design_within_the_allowance(solved, source):
    random, dropped = Random(2), 0
    for facts, family, optimum, designs in solved:
        candidates = list_candidates(family)
        arbitrary = [random.uniform(-0.1, 1.1) for _ in family.tasks]
        weighing = (
            weigh(search_on(facts), family, candidates)
            if source == "duals"
            else Weighing.of(candidates, arbitrary)
        )
        assert weighing.bound <= optimum
        left = weighing.within(optimum)
        dropped += len(candidates.shared) + len(candidates.own) - len(left.shared) - len(left.own)
        for design in filter(is_shared, designs) if family.sharing_suffices else designs:
            shared = set.intersection(*design)
            own = set.union(*design) - shared
            assert shared <= set(left.shared)
            assert all(p in left.own[module] for p, cover in enumerate(design) for module in cover - shared)
            waste = sum(weighing.shared_waste[m] for m in shared) + sum(weighing.own_waste[m] for m in own)
            assert waste <= weighing.allowance(optimum)
    assert dropped > 100


def test_defaults_use_exact_arithmetic():
    # In floating point 1.4 * 45 / 9 is 6.999…, and 0.1 + 0.2 exceeds 0.3.
    assert Family.of(family_facts([[9] * 5], cycle_time=9)).machines == 7
    assert Family.of(family_facts([[0.1] * 15], cycle_time=0.3)).machines == 7
    assert Family.of(family_facts([[0.1, 0.2, 0.3], [0.3, 0.3, 0.3]], cycle_time=0.3)).max_modules == 2


def test_members_lists_a_set_in_order():
    assert list(members(0b101001)) == [0, 3, 5]
