"""Four readers reach one optimum from the exported files. CI installs Debian's cbc and glpsol."""

import re
import shutil
import subprocess

import highspy
import pyscipopt
import pytest

from factmip.hybrid import Model, Sum, export, solve
from support.declarations import SCHEMA, RandomDeclaration

THINGS = {"things": [(name,) for name in ("a b", "a-b", "Łódź", "1e5", "é" * 400, "é" * 401, "x]:\\ <= 3")]}


def by_highs(path):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1, "presolve": "off"}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus().name == "kOptimal" else None


def by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return scip.getObjVal() if scip.getStatus() == "optimal" else None


def run(program, *arguments):
    # Not the cbc of this environment, which cbcbox installs.
    if not (found := shutil.which(program, path="/usr/bin:/usr/local/bin:/opt/homebrew/bin")):
        pytest.skip(f"{program} is not installed")
    return subprocess.run([found, *arguments], capture_output=True, text=True, check=True, timeout=60).stdout


def by_cbc(path):
    said = run("cbc", path, "preprocess", "off", "solve", "solution", answer := path.with_suffix(".cbc"))
    assert not re.search(r"###|ERROR|[1-9]\d* errors", said), said
    found = re.match(r"Optimal - objective value (\S+)", answer.read_text())
    return found and float(found[1])


def by_glpk(path):
    kind = "--lp" if path.suffix == ".lp" else "--freemps"
    run("glpsol", kind, path, "--output", answer := path.with_suffix(".glpk"))
    found = re.search(r"Status: +(?:INTEGER )?OPTIMAL\s+Objective: .* = (\S+)", answer.read_text())
    return found and float(found[1])


def awkward(sense):
    model = Model("st", SCHEMA)
    i = model.index("i", "things")
    inflow, end = model.integer("inflow" + "_long" * 40, i, lower=-2), model.continuous("End", lower=None)
    constant, below = (
        model.integer("constant", lower=None, upper=-1.5),
        model.continuous("e1", lower=-9, upper=-3),
    )
    model.constraint("e1" + "_long" * 40, inflow[i] <= i.rank, each=i)
    model.constraint("objective", end <= -0.5)
    gain = Sum(i, inflow[i]) + end + constant - below + 100.25
    model.maximize(gain) if sense == "maximize" else model.minimize(-gain)
    return model


def assert_all_forms_read_as(reader, folder, model, facts, optimum):
    for form in "full", "reduced":
        for path in folder / "model.lp", folder / "model.mps":
            sign = -1 if export(model, facts, path, form=form, portable=True)["negated"] else 1
            assert reader(path) == (None if optimum is None else pytest.approx(sign * optimum, abs=1e-5))


@pytest.mark.parametrize("reader", [by_highs, by_scip, by_cbc, by_glpk])
class TestEveryReader:
    @pytest.mark.parametrize("sense, sign", [("maximize", 1), ("minimize", -1)])
    def test_a_sense_a_constant_and_long_names(self, tmp_path, reader, sense, sign):
        assert_all_forms_read_as(reader, tmp_path, awkward(sense), THINGS, sign * (28 - 0.5 - 2 + 9 + 100.25))

    def test_random_declarations(self, tmp_path, reader, solved):
        for case, optimum in solved:
            assert_all_forms_read_as(reader, tmp_path, case.model, case.facts, optimum)


@pytest.fixture(scope="module")
def solved():
    results = [
        (case, solve(case.model, case.facts, form="full")) for case in map(RandomDeclaration, range(8))
    ]
    return [
        (case, each.objective or 0 if each.verified else None)
        for case, each in results
        if each.status != "unbounded"
    ]


def test_a_maximum_in_mps_is_announced_either_way(tmp_path):
    model, path = awkward("maximize"), tmp_path / "model.mps"
    written = export(model, THINGS, path)
    assert "OBJSENSE" in path.read_text() and not written["negated"]
    assert "CBC 2.10" in written["warnings"][-1] and "GLPK" in written["warnings"][-1]
    written = export(model, THINGS, path, portable=True)
    assert "OBJSENSE" not in path.read_text() and "negated" in path.read_text()
    assert "negated" in written["warnings"][-1]
    assert not export(model, THINGS, tmp_path / "model.lp", portable=True)["negated"]
