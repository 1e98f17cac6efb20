"""Every model is the same kit."""

import pytest

from factmip.models import NAMES, generate
from support import ROOT

KIT = "schema.py data_checks.py formulation.py rules.lp plan.py checker.py generator.py data strategy picture"


@pytest.mark.parametrize("name", NAMES)
def test_a_folder_has_the_usual_top_level_and_little_else(name):
    found = {path.name for path in (ROOT / "models" / name).iterdir() if not path.name.startswith("__")}
    assert found >= set(KIT.split())
    assert len(found) <= len(KIT.split()) + 5


@pytest.mark.parametrize("name", NAMES)
def test_a_generator_takes_a_tightness_and_can_leave_out_the_planted_plan(name):
    size = {"tasks": 60} if name == "modules" else {}
    roomy, tight, unplanted = (
        generate(name, size | extra, seed=1).tables()
        for extra in ({}, {"tightness": 1}, {"tightness": 1, "planted": "no"})
    )
    assert roomy != tight
    assert tight != unplanted or name == "loading"
