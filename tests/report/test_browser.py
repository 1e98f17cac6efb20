"""The pages in headless Chromium. `visit` fails a test on any console message, error, dialog or request."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PIL import Image

from factmip.hybrid import compare, solve
from factmip.models import NAMES, generate, load_model
from factmip.report import write_report
from support.browser import browser, visit, watched  # noqa: F401
from support.reports import renamed, solved

# ruff: noqa: F811

MARKUP = "<script>alert(1)</script>\"'&amp;$x_1${{7*7}}<img src=x>"
SMALL = {"configuration": {"products": 5, "machines": 3}, "flowline": {"operations": 12}}


def column(tab, table, at):
    return tab.locator(
        f".listing:has(h3:text('{table}')) tbody tr:visible td:nth-child({at})"
    ).all_inner_texts()


@pytest.mark.parametrize("name", NAMES)
def test_each_models_page_is_quiet_and_shows_any_name_as_text(name, visit, tmp_path):
    facts = renamed(name, MARKUP, generate(name, SMALL[name]) if name in SMALL else None)
    write_report(solve(load_model(name), facts, threads=1), tmp_path / "page.html")
    tab = visit(tmp_path / "page.html")
    assert tab.locator("script").count() == 1
    assert tab.locator("img").count() == 0
    assert MARKUP in tab.locator("#plan").inner_text()
    assert any(MARKUP in tip for tip in tab.locator("#pictures svg title").all_text_contents())
    assert tab.locator("#pictures svg").first.is_visible()
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_watch_notices_an_error_and_a_request(watched, tmp_path):
    (tmp_path / "bad.html").write_text('<img src="absent.png"><script>undefinedFunction()</script>')
    watched.open(tmp_path / "bad.html")
    assert {"error", "request"} <= {complaint.partition(":")[0] for complaint in watched.complaints}


def test_tables_sort_names_naturally_and_numbers_by_value(visit, shipping, tmp_path):
    write_report(compare(load_model(shipping[0]), shipping[1]), tmp_path / "page.html")
    tab = visit(tmp_path / "page.html")
    tab.get_by_role("button", name="shop").click()
    assert column(tab, "ship", 2) == ["s1", "s2", "s10"]
    value = tab.locator(".listing:has(h3:text('ship')) th", has_text="value")
    value.click()
    assert column(tab, "ship", 3) == ["9", "30", "1,200"]
    value.get_by_role("button").press("Enter")
    assert column(tab, "ship", 3) == ["1,200", "30", "9"]
    assert column(tab, "ship", 2) == ["s10", "s1", "s2"]
    assert value.get_attribute("aria-sort") == "descending"


def test_the_controls_filter_choose_pick_out_and_save(visit, tmp_path):
    write_report(solved("allocation"), tmp_path / "page.html")
    tab = visit(tmp_path / "page.html")
    tab.locator(".listing:has(h3:text('assign')) input").fill("F6 o11")
    assert column(tab, "assign", 3) == ["m9"]

    system = tab.locator("figure", has_text="The system at a moment")
    system.locator("select").select_option("step 4")
    assert system.locator(".variant:visible .note").inner_text().startswith("2 operations at work")

    chart = tab.locator("figure").first
    chart.locator("[data-key=p3]").last.hover()
    assert (
        chart.locator("[data-key]:not(.faded)").count() == 1 + 3
    )  # the legend, and the project's operations

    for kind in ("svg", "png"):
        with tab.expect_download() as download:
            chart.get_by_role("button", name=kind).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    assert "o16 · p4" in ElementTree.parse(tmp_path / "schedule-by-workstation.svg").getroot().itertext()
    assert Image.open(tmp_path / "schedule-by-workstation.png").width > 2000


def test_a_page_without_a_plan_is_quiet_too(visit, shipping, tmp_path):
    facts = {"depots": [(MARKUP, 1)], "shops": [("s", 2)], "lanes": [(MARKUP, "s", 1)]}
    result = solve(load_model(shipping[0]), facts)
    write_report(replace(result, explanation=result.explain()), tmp_path / "page.html")
    tab = visit(tmp_path / "page.html")
    assert MARKUP in tab.locator("#conflict").inner_text()
    assert MARKUP in tab.locator("#remedies").inner_text()
    assert tab.locator("script").count() == 1
