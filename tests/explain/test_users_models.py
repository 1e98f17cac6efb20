"""Facts and remedies come from the declaration alone. Every remedy is made by hand here, and solved."""

import pytest

from factmip.facts import Name, Number, Relation, Schema, Setting, write
from factmip.hybrid import Model, Sum, explain, read_facts, solve
from support.explanations import FullForm, crew_model, crew_rows

CREW = crew_model()


def remedies_of(found):
    return [[change.text for change in remedy.changes] for remedy in found.remedies]


def by_hand(facts, changes):
    tables = {relation.name: facts.records(relation.name) for relation in facts.schema.relations}
    settings = dict(facts.settings)
    for change in changes:
        if change.relation == "setting":
            name = change.row["name"]
            gone = change.action == "remove"
            settings[name] = [each for each in settings[name] if each != change.old] if gone else change.new
            continue
        rows = tables[change.relation]
        if change.action == "add":
            rows.append(change.row | ({change.column: change.new} if change.column else {}))
            continue
        (row,) = [row for row in rows if all(row[name] == value for name, value in change.row.items())]
        if change.action == "remove":
            rows.remove(row)
        else:
            assert row[change.column] == change.old
            row[change.column] = change.new
    return {name: rows for name, rows in tables.items() if rows}, settings


def explained(model, rows, settings=None):
    facts = read_facts(model, rows, settings)
    found = explain(model, facts)
    assert found.status == "infeasible" and found.remedies and not found.warnings
    FullForm(model, facts).assert_minimal(found.conflict)
    for remedy in found.remedies:
        mended, settings = by_hand(facts, remedy.changes)
        assert solve(model, mended, settings=settings, form="full").has_plan, remedy
    return found


def test_a_shortfall_is_met_by_the_least_amount():
    found = explained(CREW, crew_rows(people=[("ann", 8), ("bob", 6.5)]))
    assert ["raise people.hours of person bob from 6.5 to 8"] in remedies_of(found)
    assert all(remedy.least for remedy in found.remedies)


def test_a_missing_fact_is_named_and_added():
    found = explained(CREW, crew_rows(can_work=[("bob", "late", 1), ("ann", "late", 1)]))
    (clash,) = found.conflict.families
    assert clash.names == ["staffed[early]"]
    assert clash.facts[0].missing
    assert clash.facts[0].text == "can_work.willing is 0 or has no row for person ann, bob; shift early"
    assert remedies_of(found)[0] == ["add to can_work: person ann, shift early, willing 1"]


def test_a_function_leads_to_the_setting_that_it_reads():
    found = explained(CREW, crew_rows(), {"ill": "bob"})
    assert "setting ill is bob" in str(found)
    assert ["take bob out of ill"] in remedies_of(found)


def test_a_query_leads_to_the_row_and_the_file_that_it_reads(tmp_path):
    rows = crew_rows(shifts=[("early", 0, 8), ("late", 2, 8)], feuds=[("ann", "bob")])
    write(read_facts(CREW, rows).tables(), tmp_path / "crew")
    found = explained(CREW, tmp_path / "crew")
    fact, *_ = next(clash for clash in found.conflict.families if clash.family == "peace").facts
    assert (fact.text, fact.file, fact.line) == (
        "feuds: one ann, other bob",
        str(tmp_path / "crew/feuds.csv"),
        2,
    )
    assert ["remove from feuds: one ann, other bob"] in remedies_of(found)


def test_two_separate_troubles_get_one_remedy_of_two_changes():
    can_work = [("ann", "early", 1), ("bob", "late", 1)]
    shifts = [("early", 1, 200), ("late", 1, 300)]
    found = explained(CREW, crew_rows(people=[("ann", 100), ("bob", 100)], can_work=can_work, shifts=shifts))
    assert sorted(remedies_of(found)[0]) == [
        "raise people.hours of person ann from 100 to 200",
        "raise people.hours of person bob from 100 to 300",
    ]
    assert found.remedies[0].least


def stock_model():
    schema = Schema(
        [Relation("items", [Name("item"), Number("least", min=0), Number("most", min=0)])],
        [Setting("order", int, default=0), Setting("closed", int, default=0)],
    )
    model = Model("stock", schema)
    i = model.index("i", "items")
    least, most = (model.parameter(name, i, source=f"items.{name}") for name in ("least", "most"))
    take = model.continuous("take", i, lower=least[i], upper=most[i])
    model.constraint("filled", Sum(i, take[i]) >= model.parameter("order", source="setting.order"))
    return model, i, take


def test_the_bounds_of_variables_are_facts_too():
    found = explained(stock_model()[0], {"items": [("nut", 0, 100), ("bolt", 0, 200)]}, {"order": 310})
    assert [fact.text for fact in found.conflict.limits] == [
        "items: item nut, most 100",
        "items: item bolt, most 200",
    ]
    assert remedies_of(found)[::-1] == [
        ["lower order from 310 to 300"],
        ["raise items.most of item nut from 100 to 110"],
    ]


def test_crossed_bounds_are_a_conflict_of_their_own():
    found = explain(stock_model()[0], {"items": [("nut", 0, 100), ("bolt", 300, 200)]})
    assert [(clash.family, clash.rows) for clash in found.conflict.families] == [("take bounds", [("bolt",)])]
    assert ["raise items.most of item bolt from 200 to 300"] in remedies_of(found)


@pytest.mark.parametrize("form", ["full", "reduced"])
def test_a_false_condition_without_indices_leaves_no_row(form):
    model, i, take = stock_model()
    model.constraint(
        "shut", take[i] <= 0, each=i, where=model.parameter("closed", source="setting.closed") >= 1
    )
    model.maximize(Sum(i, take[i]))
    assert solve(model, {"items": [("nut", 0, 5)]}, form=form).objective == 5


def test_an_infeasible_result_explains_itself_only_on_request():
    rows = crew_rows(people=[("ann", 8), ("bob", 0)])
    result = solve(CREW, rows)
    assert result.explanation is None and "explanation" not in result.to_dict()
    assert result.explain().conflict.minimal
    assert solve(CREW, crew_rows(), explain=True).explanation is None
