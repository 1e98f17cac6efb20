"""allocation's pictures show the plan and nothing else."""

from datetime import datetime
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from factmip.facts import DataError
from factmip.models.allocation.picture.layout import lay_out
from factmip.report import pictures
from factmip.report.answer import answer_of
from support.reports import boxes, flaws, plant, solved, words


def laid_out(graph):
    spans = lay_out(list(nx.find_cliques(graph)))
    meeting = {
        frozenset(pair)
        for pair in combinations(graph, 2)
        if any(a < d and c < b for a, b in spans[pair[0]] for c, d in spans[pair[1]])
    }
    assert meeting == set(map(frozenset, graph.edges))
    return spans


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(1, 9)), min_size=1, max_size=40), st.randoms())
def test_overlaps_of_a_real_schedule_are_laid_out_in_one_piece_each(times, draw):
    graph = nx.empty_graph(draw.sample(range(len(times)), len(times)))
    for (first, (a, b)), (second, (c, d)) in combinations(enumerate(times), 2):
        if a < c + d and c < a + b:
            graph.add_edge(first, second)
    assert all(len(pieces) == 1 for pieces in laid_out(graph).values())


@given(st.integers(1, 12), st.floats(0, 1), st.integers(0, 999))
def test_any_overlaps_are_respected_exactly(count, density, seed):
    assert len(laid_out(nx.gnp_random_graph(count, density, seed))) == count


def test_the_example_has_a_bar_for_each_use_and_is_marked_as_a_layout():
    result = solved("allocation")
    by_place, by_resource, _ = pictures(result)
    assert "Not real times" in by_place.caption
    assert len(boxes(by_place, "o")) == len(result.solution["place"])
    assert len(boxes(by_resource, "o")) == len(
        {(r["operation"], r["resource"]) for r in result.solution["assign"]}
    )
    fills = {(box.key, box.fill) for box in boxes(by_place) + boxes(by_resource)}
    assert len(fills) == len({fill for _, fill in fills}) == 6


def test_bars_stand_at_their_times_and_overlapping_ones_in_lanes():
    chart = pictures(plant({"a": 4, "b": 8, "c": 4}, schedule={"a": 0, "b": 2, "c": 4}))[0]
    a, b, c = (boxes(chart, f"{name} of")[0] for name in "abc")
    assert "Not real times" not in chart.caption
    assert c.x - a.x == pytest.approx(2 * (b.x - a.x))
    assert b.width == pytest.approx(2 * a.width, abs=3)
    assert a.y == c.y <= b.y - a.height


def test_decimals_that_only_touch_and_operations_of_no_length_need_no_second_unit():
    result = plant(
        {"a": 0.2, "b": 0.1, "c": 0, "d": 0}, schedule={"a": 0.1, "b": 0.3, "c": 0.2, "d": 0.4}, units=1
    )
    chart = pictures(result)[1]
    assert "over limit" not in words(chart)
    assert len([box for box in boxes(chart) if " of p" in box.tip]) == 4


def test_a_plan_that_breaks_the_physical_rule_is_marked():
    result = plant({"a": 1, "b": 1}, schedule={"a": 0, "b": 0}, units=1, overlap="published")
    assert "over limit" in words(pictures(result)[1])


def test_a_long_schedule_wraps_and_keeps_every_label():
    names = [f"o{n}" for n in range(150)]
    chart = pictures(plant(dict.fromkeys(names, 1), schedule={name: at for at, name in enumerate(names)}))[0]
    assert set(names) <= {word.split()[0] for word in words(chart)}
    assert flaws(chart) == []


def test_the_system_is_shown_at_the_busiest_moment_or_a_chosen_one():
    result = plant({"a": 4, "b": 8, "c": 4}, schedule={"a": 0, "b": 2, "c": 4})
    running = {at: [box.tip[0] for box in boxes(pictures(result, at=at)[2])] for at in (None, 0, "4", 9.5)}
    assert running == {None: ["a", "b"], 0: ["a"], "4": ["b", "c"], 9.5: ["b"]}


def test_dates_are_shown_and_chosen_as_dates():
    result = plant({"a": 4, "b": 30}, schedule={"a": "2026-03-02 06:00", "b": "2026-03-02 08:30"})
    chart, _, system = pictures(result, at="2026-03-03 07:15")
    assert "2026-03-03 00:00" in words(chart)
    assert flaws(chart) == []
    assert boxes(chart, "b of")[0].tip.endswith("2026-03-02 08:30 to 2026-03-03 14:30")
    assert (system.variant, [box.tip[0] for box in boxes(system)]) == ("2026-03-03 07:15", ["b"])
    assert len(boxes(pictures(result, at=datetime(2026, 3, 2, 9))[2])) == 2
    for bad in ("7", "2026-02-30", "2025-01-01", "noon"):
        with pytest.raises(DataError, match="from 2026-03-02 06:00 until before 2026-03-03 14:30"):
            pictures(result, at=bad)


def test_a_state_shows_what_it_lacks():
    rows = {
        "multidimensional_resources": [("m", 1, 1), ("n", 1, 2)],
        "resource_properties": [("m", "f", 1, 0), ("n", "f", 0, 1)],
        "possible_allocations": [("w", "m", 1), ("w", "n", 1)],
    }
    result = plant({"a": 1}, question="q5", rows=rows)
    _, chart, system = pictures(result, state="m_down")
    assert "after acquiring f for n" in answer_of(result).headline
    assert (chart.variant, words(chart).count("not available")) == ("state m_down", 1)
    assert "n (+f)" in words(system)


def test_losses_show_their_price_or_what_is_missing():
    rows = {
        "properties": [("f",), ("g",)],
        "properties_for_operations": [("a", "f", 1), ("a", "g", 1)],
        "multidimensional_resources": [("m", 1, 1), ("n", 1, 8), ("only", 1, 1)],
        "resource_properties": [("m", "f", 1, 0), ("n", "f", 1, 0), ("only", "g", 1, 0)],
        "possible_allocations": [("w", name, 1) for name in ("m", "n", "only")],
    }
    result = plant({"a": 2}, question="q3", rows=rows)
    said = words(pictures(result)[0])
    assert answer_of(result).headline.startswith("Not all projects can run without only.")
    assert said[:2] == ["Not survived: 1 resource", "only"]
    assert said[2].startswith("missing g;")
    assert said[3:] == ["Survived: 2 resources", "m", "n", "−14", "no profit lost"]


def test_a_plan_that_accepts_nothing_is_drawn_empty():
    result = plant({"a": 9999}, question="q4")
    assert answer_of(result).headline == "Accept no project, for a profit of 0."
    assert [boxes(picture) for picture in pictures(result)] == [[], [], []]
