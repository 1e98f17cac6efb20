"""Each exact search on its own: in a whole run the greedy start would hide its faults."""

from itertools import islice
from random import Random

import pytest

from factmip.facts import Facts
from factmip.models.modules.checker import check
from factmip.models.modules.family import Family, singles
from factmip.models.modules.plan import as_plan
from factmip.models.modules.schema import SCHEMA
from factmip.models.modules.strategy.balancing import _machines_as_modules, balance
from factmip.models.modules.strategy.candidates import list_candidates
from factmip.models.modules.strategy.greedy import greedy_designs
from factmip.models.modules.strategy.logic import Designer
from factmip.models.modules.strategy.packing import fit
from factmip.models.modules.strategy.relaxation import weigh
from factmip.models.modules.strategy.reshuffle import reshuffled_designs
from factmip.models.modules.strategy.tight_line import tight_lines
from support.modules import brute_force, covers, family_facts, search_on, tiny_facts


def modules_in(facts, family, lines):
    verdict = check(facts, "design", as_plan(family, lines))
    assert verdict.violations == []
    return verdict.objective


def designer(facts, listed):
    search, family = search_on(facts), Family.of(facts)
    return Designer(search, family, weigh(search, family, list_candidates(family)) if listed else None)


@pytest.mark.parametrize("listed", [True, False], ids=["candidates", "pairs"])
def test_search_meets_the_optimum_and_refutes_one_less(listed):
    outcomes = set()
    for seed in range(150):
        facts = tiny_facts(seed)
        family, optimum = Family.of(facts), brute_force(facts)
        search = designer(facts, listed)
        if optimum is None:
            assert search.design(family.most_modules).impossible, seed
        else:
            assert modules_in(facts, family, search.design(optimum).lines) == optimum, seed
            assert search.design(optimum - 1).impossible, seed
        outcomes.add((optimum is None, search.with_machines))
    assert len(outcomes) >= 3


def test_one_line_is_found_exactly_when_it_exists():
    outcomes = set()
    for seed in range(120):
        facts = tiny_facts(seed)
        search, family = search_on(facts), Family.of(facts)
        exists = [bool(lines) for lines in covers(facts).values()]
        alone = [Designer(search, family, only=p).design(len(family.tasks)).lines for p in range(len(exists))]
        balanced = [balance(search, family, p, Random(0)).lines for p in range(len(exists))]
        assert [bool(lines) for lines in alone] == [bool(line) for line in balanced] == exists, seed
        assert not any(
            _machines_as_modules(search, family, p).impossible for p, found in enumerate(exists) if found
        )
        if all(exists):
            modules_in(facts, family, [lines[0] for lines in balanced])
            modules_in(facts, family, [lines[0] for lines in alone])
        outcomes.update(exists)
    assert outcomes == {True, False}


def test_greedy_designs_pass_the_checker():
    found = 0
    for seed in range(100):
        facts = tiny_facts(seed, most_tasks=12)
        family = Family.of(facts)
        designs = greedy_designs(family, Random(seed))
        for lines in filter(None, [next(designs) for _ in range(8)]):
            found += bool(modules_in(facts, family, lines))
    assert found > 100


def test_local_search_keeps_every_line_valid_and_only_improves():
    gains = 0
    for seed in range(60):
        facts = tiny_facts(seed, most_tasks=12)
        family = Family.of(facts)
        lines = [fit(family, own, singles(family.everything), Random(0), tries=5) for own in family.products]
        if max(map(len, lines)) <= family.machines:
            designs = [lines, *filter(None, islice(reshuffled_designs(family, lines, Random(seed)), 15))]
            counts = [modules_in(facts, family, design) for design in designs]
            assert counts == sorted(set(counts), reverse=True)
            gains += len(counts) - 1
    assert gains > 20


@pytest.mark.parametrize("listed", [True, False], ids=["candidates", "pairs"])
@pytest.mark.parametrize("max_tasks", [1, 2])
def test_times_too_fine_for_clingo_are_still_exact(listed, max_tasks):
    for other, fits in ((0.499999999999, True), (0.4999999999995, False)):
        facts = family_facts([[0.500000000001, other]], cycle_time=1, machines=1, max_tasks=max_tasks)
        answer = designer(facts, listed).design(2)
        assert (bool(answer.lines), answer.impossible) == (fits, not fits)


def test_giving_up_proves_nothing():
    pigeons = family_facts([[5] * 15], cycle_time=11, max_tasks=3)
    assert designer(pigeons, listed=False).design(7, conflicts=10) == (None, False)


@pytest.mark.parametrize("seed", range(6))
def test_a_line_without_idle_time_is_found(seed):
    random = Random(seed)
    cuts = [sorted(random.sample(range(1, 100), 3)) for _ in range(6)]
    times = [end - start for own in cuts for start, end in zip([0, *own], [*own, 100], strict=True)]
    arcs = {tuple(sorted(random.sample(range(24), 2))) for _ in range(15)}
    rows = {
        "task_times": [("p", str(task), time) for task, time in enumerate(times)],
        "precedes": [("p", str(a), str(b)) for a, b in arcs],
    }
    facts = Facts.from_rows(SCHEMA, rows, {"cycle_time": 100, "machines": 6, "max_tasks": 1})
    family = Family.of(facts)
    [line] = filter(None, tight_lines(family, family.products[0], 3000, random))
    assert check(facts, "design", as_plan(family, [line])).verified
