"""The methods for tight plants, held to the LP-guided search, which the other tests hold to enumeration."""

import itertools
import random

import networkx as nx
import pytest

from factmip.facts import Facts
from factmip.hybrid.run.events import BoundProven, PlanFound
from factmip.models import generate
from factmip.models.allocation import plant
from factmip.models.allocation.overlaps import Overlaps
from factmip.models.allocation.strategy import strategy, ways
from support.allocation import MODEL, random_plant
from support.searches import assert_proves, search_for


def run_as(tight, monkeypatch):
    monkeypatch.setattr(ways.Ways, "are_many", lambda self: tight)
    monkeypatch.setattr(ways.Ways, "are_scarce", lambda self: tight)


def fewest_at_the_best_profit(facts):
    search, events = search_for(MODEL, facts, "q5"), []
    search._send = events.append
    strategy(search)
    assert search.settled
    assert all(
        MODEL.kit.check(facts, "q5", each.plan).verified for each in events if isinstance(each, PlanFound)
    )
    plans = [(round(each.ranks[0], 6), each.ranks[1]) for each in events if isinstance(each, PlanFound)]
    return min(plans), round(
        max(each.bound for each in events if isinstance(each, BoundProven) and each.rank)
    )


@pytest.mark.parametrize("seed", range(25))
def test_both_paths_prove_the_same_optimum(seed, monkeypatch):
    question = f"q{seed % 5 + 1}"
    size = {"operations": 12, "resources": 7, "workstations": 3, "properties": 4, "states": 1 + seed % 2}
    facts = (
        random_plant(seed, operations=8, resources=5, workstations=3)
        if seed % 3
        else generate(MODEL, size | {"planted": "no", "tightness": 0.4, "acquirable": 1}, seed)
    )
    run_as(False, monkeypatch)
    strategy(roomy := search_for(MODEL, facts, question))
    ranked = question == "q5" and fewest_at_the_best_profit(facts)
    run_as(True, monkeypatch)
    if seed % 4 == 3:
        monkeypatch.setattr(ways, "MOST_CREWS", 1)
    if not ranked:
        assert_proves(strategy, MODEL, facts, question, roomy.best)
    assert not ranked or fewest_at_the_best_profit(facts) == ranked


def overlapping(count, pairs):
    rows = {name: table.rows for name, table in generate(MODEL, {"operations": count}).tables().items()}
    rows |= {"schedule": [], "sequence_constraints": [(f"o{a + 1}", f"o{b + 1}", 1) for a, b in pairs]}
    return Facts.from_rows(MODEL.schema, rows)


@pytest.mark.parametrize("seed", range(12))
def test_cliques_agree_with_networkx(seed):
    draw = random.Random(seed)
    starts = [draw.random() for _ in range(14)]
    pairs = [
        (a, b)
        for a, b in itertools.combinations(range(14), 2)
        if (draw.random() < 0.6 if seed % 2 else abs(starts[a] - starts[b]) < 0.2)
    ]
    graph, facts = nx.empty_graph(14), overlapping(14, pairs)
    graph.add_edges_from(pairs)
    cliques = [[f"o{at + 1}" for at in clique] for clique in sorted(map(sorted, nx.find_cliques(graph)))]
    assert plant.overlap_groups(facts) == cliques
    everything, largest = [f"o{at + 1}" for at in range(14)], max(map(len, cliques))
    assert Overlaps(facts).crowd(everything, largest - 1) in cliques
    assert Overlaps(facts).crowd(everything, largest) == []


def test_the_checker_ends_on_large_crowds_that_just_fit():
    facts = overlapping(150, [(a, b) for a, b in itertools.combinations(range(150), 2) if b - a < 70])
    everything = [f"o{at + 1}" for at in range(150)]
    assert Overlaps(facts).crowd(everything, 70) == []
    assert len(Overlaps(facts).crowd(everything, 69)) == 70
