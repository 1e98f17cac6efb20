"""Contradictions in the data, and the generator."""

import shutil
from collections import Counter
from math import comb

import networkx as nx
import pytest

from factmip.facts import DataError
from factmip.models import generate
from factmip.models.flowline import model
from factmip.models.flowline.generator import SHARES
from factmip.models.flowline.strategy import strategy
from support.commands import run
from support.flowline import Watched, small

FRONT = ("d", "hub", "front", 20, 5, 10)
FEEDS = [("a", "hub", "top", 1, 1, 2), ("b", "hub", "top", 1, 3, 4), ("c", "hub", "top", 1, 1, 9), FRONT]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"precedes": [("a", "a")]}, "precedence cycle: 'a' precedes 'a'"),
        ({"precedes": [("a", "b")], "together": [("a", "b", "module")]}, "'b' and 'a' are together in one"),
        (
            {"together": [("a", "b", "turret"), ("b", "c", "machine")], "apart": [("a", "c", "machine")]},
            "both together and apart by machine .tied through 'b'",
        ),
        (
            {"together": [("a", "b", "turret")], "apart": [("a", "b", "turret"), ("a", "b", "module")]},
            "both together and apart by turret",
        ),
        ({"apart": [("a", "a", "module")]}, "'a' is apart from itself"),
        ({"together": [("a", "d", "turret")]}, "on different sides of part 'hub'"),
        (
            {"together": [("a", "b", "turret")], "directions": [("a", 1), ("b", 2), ("c", 1), ("d", 1)]},
            "no direction reaches them all",
        ),
        ({"directions": [("a", 1), ("b", 1), ("c", 1)]}, "operation 'd': it allows no direction"),
        ({"operations": FEEDS, "together": [("a", "c", "module"), ("b", "c", "module")]}, "no common feed"),
        ({"operations": [*FEEDS[:3], (*FRONT[:4], 11, 10)]}, "feed_min 11 above its feed_max 10"),
        ({"batch_sequence": [("week", 1, "hubb")]}, "unknown part 'hubb'"),
        ({"batches": [("week", 1), ("rush", 1)]}, "batch 'rush' has no parts"),
    ],
)
def test_contradictions_are_named(changes, message):
    with pytest.raises(DataError, match=message):
        small(**changes)


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ({"precedes": "2,1"}, "precedence cycle"),
        ({"apart": "1,3,module"}, "'1' and '3' are both together and apart by module"),
        ({"operations": "71,1,9,5,1,2", "directions": "71,1"}, "no orientation reaches operation '71'"),
    ],
)
def test_the_command_exits_2_and_names_the_file(tmp_path, added, message):
    folder = shutil.copytree(model.kit.example, tmp_path / "line")
    for relation, row in added.items():
        with (folder / f"{relation}.csv").open("a") as file:
            file.write(row + "\n")
    ended = run("solve", "flowline", folder)
    assert ended.code == 2
    assert message in ended.err
    assert f"{next(iter(added))}.csv" in ended.err


@pytest.mark.parametrize("seed", range(12))
def test_generated_lines_are_feasible_even_without_slack(seed):
    sizes = {"operations": 3 + 2 * seed, "parts": 1 + seed % 3, "machines": 1 + seed // 5}
    strategy(search := Watched(generate("flowline", sizes | {"slack": 0, "max_modules": 1 + seed % 4}, seed)))
    assert search.best is not None


def test_the_seed_decides_the_line():
    first, again, other = (generate("flowline", {}, seed).digest() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(("operations", "machines"), [(50, 2), (100, 3), (148, 4)])
def test_generated_lines_have_the_industrial_shares(operations, machines):
    facts = generate("flowline", {"operations": operations, "machines": machines}, 0)
    pairs = Counter((name, row[2]) for name in ("apart", "together") for row in facts.rows(name))
    pairs["precedes", "closure"] = len(nx.transitive_closure_dag(nx.DiGraph(facts.rows("precedes"))).edges)
    for rule, (low, high) in SHARES.items():
        assert low <= pairs[rule] / comb(operations, 2) <= high, rule
