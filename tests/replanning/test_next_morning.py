"""The last step of the ERP walk-through."""

from factmip.hybrid import solve
from factmip.models import load_model
from support import ROOT
from support.plans import as_rows, changes

ERP = ROOT / "examples" / "erp"


def test_a_crew_is_ill_work_is_kept_a_rule_is_added_and_little_changes():
    today = solve(load_model("allocation"), ERP / "erp.sql", map=ERP / "map.toml", threads=1)
    asked = load_model(ERP / "my_plant.py"), [ERP / "erp.sql", ERP / "agreements.csv"]
    how = {"map": ERP / "map.toml", "settings": {"down": "Crew 4"}, "keep": ERP / "started", "threads": 1}
    tomorrow = solve(*asked, near=today, **how)
    rows, hours = as_rows(tomorrow), {row[0]: row[2] for row in tomorrow.facts.rows("operations")}
    assert (tomorrow.status, tomorrow.objective) == ("optimal", 242_040)
    assert ("u1", "00711/10", "Crew 2", "Turning") in rows["assign"]
    assert "Crew 4" not in {row[2] for row in rows["assign"]}
    assert sum(hours[row[1]] for row in rows["assign"] if row[2] == "Crew 8") <= 6
    count = changes(as_rows(today), rows)
    assert tomorrow.changes["count"] == count and tomorrow.changes["fewest"]
    assert solve(*asked, near=today, max_changes=count - 1, **how).objective < 242_040
