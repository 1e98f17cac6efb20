"""Exported files as HiGHS reads them, and the program as a mip.Model."""

import highspy
import mip
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.facts import DataError
from factmip.hybrid import Model, SolveError, Sum, derived_rules, export, solve, to_mip, verify
from factmip.hybrid.handover.names import file_names
from factmip.models import NAMES, example, generate, load_model
from support import ROOT
from support.declarations import SCHEMA, RandomDeclaration

GAP = load_model(ROOT / "examples" / "gap.py")
GAP_DATA = ROOT / "examples" / "gap"
SMALL = {
    "allocation": {"operations": 5, "resources": 4, "properties": 3, "workstations": 2, "projects": 2},
    "configuration": {"products": 3, "machines": 3},
    "flowline": {"operations": 4, "parts": 1, "machines": 2},
    "modules": {"tasks": 4},
    "loading": {"jobs": 4, "machines": 2},
}
both_formats = pytest.mark.parametrize("suffix", [".lp", ".mps"])


def read_by_highs(path):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1, "presolve": "off"}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus().name == "kOptimal" else None


@pytest.mark.parametrize("name", NAMES)
def test_highs_finds_each_models_optimum_in_its_files(tmp_path, name):
    model, facts = load_model(name), generate(name, SMALL[name], seed=1)
    expected = solve(model, facts).objective
    assert expected is not None
    for form in ("full", "reduced"):
        for path in (tmp_path / "model.lp", tmp_path / "model.mps"):
            export(model, facts, path, form=form)
            assert read_by_highs(path) == pytest.approx(expected, abs=1e-5)


@given(st.integers(0, 2**32))
@settings(max_examples=40)
def test_random_declarations_survive_both_formats_and_both_forms(tmp_path_factory, seed):
    case, folder = RandomDeclaration(seed), tmp_path_factory.mktemp("export")
    result = solve(case.model, case.facts, form="full")
    for form in ("full", "reduced") if result.status != "unbounded" else ():
        for path in (folder / "model.lp", folder / "model.mps"):
            export(case.model, case.facts, path, form=form)
            assert read_by_highs(path) == (
                pytest.approx(result.objective or 0, abs=1e-5) if result.verified else None
            )


@both_formats
def test_awkward_names_stay_apart(tmp_path, suffix):
    things = ["a b", "a_b", "a-b", "Łódź", "x]:\\ <= 3", "1e5", "\t", "é" * 400, "é" * 401]
    model = Model("st", SCHEMA)
    i = model.index("i", "things")
    inflow, end = model.integer("inflow", i, lower=-2), model.continuous("End", lower=None)
    model.constraint("e1", inflow[i] <= i.rank, each=i)
    model.constraint("objective", end <= -0.5)
    model.maximize(Sum(i, inflow[i]) + end + 100)
    export(
        model, {"things": [(thing,) for thing in things]}, path := tmp_path / f"names{suffix}", form="full"
    )
    assert read_by_highs(path) == sum(range(len(things) + 1)) + 99.5


def test_names_are_readable():
    assert file_names(["X[u1,m5,o1,f1]", "cost[Łódź 2]"]) == ["X(u1,m5,o1,f1)", "cost(_odz_2)"]


def test_a_strategy_cannot_be_exported(tmp_path):
    with pytest.raises(DataError, match="not a single program"):
        export(load_model("allocation"), example("allocation"), tmp_path / "model.lp", form="hybrid")


def test_the_mip_model_takes_a_further_row_and_maps_back():
    editable = to_mip(GAP, GAP_DATA)
    with pytest.raises(SolveError, match="no solution"):
        editable.plan()
    assert editable.mip.optimize() == mip.OptimizationStatus.OPTIMAL
    best = solve(GAP, GAP_DATA)
    done = editable.mip.constr_by_name("done(flange)")
    assert done.rhs == 1 and all(each.name.endswith(",flange)") for each in done.expr.expr)
    assert editable.mip.objective_value == best.objective
    banned = next(row for row in best.solution["assign"] if row["job"] == "flange")
    editable.mip.add_constr(editable.variables["x"][banned["agent"], "flange"] == 0)
    editable.mip.optimize()
    assert banned not in editable.plan()["assign"]
    assert verify(GAP, GAP_DATA, editable.plan()).objective == editable.mip.objective_value < best.objective


@given(st.integers(0, 2**32))
@settings(max_examples=25)
def test_the_mip_model_keeps_constants_and_impossible_rows(seed):
    case = RandomDeclaration(seed)
    result, editable = solve(case.model, case.facts), to_mip(case.model, case.facts)
    if result.status != "unbounded":
        assert (editable.mip.optimize() == mip.OptimizationStatus.OPTIMAL) == result.verified
    if result.objective is not None:
        assert editable.mip.objective_value == pytest.approx(result.objective, abs=1e-5)


def test_the_derived_rules_read_as_asp():
    assert "wanted_x(A,J) :- profit(A,J), option(A,J)." in derived_rules(GAP, GAP_DATA)
