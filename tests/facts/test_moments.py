"""Dates and times as ERPs write them."""

from datetime import datetime

import pytest

from factmip.facts import Options, read
from support.facts import SHOP, refused


def schedule(*starts):
    return {"orders": [("p", 1)], "schedule": [(f"o{at}", start) for at, start in enumerate(starts)]}


def dates(*starts, **options):
    facts = read(SHOP, schedule(*starts), options=Options(**options))
    return [facts.date_of("schedule", "start", start) for _, start in facts.rows("schedule")]


@pytest.mark.parametrize(
    "start",
    [
        "2026-01-31 14:30",
        "2026-01-31T14:30:00",
        "2026-01-31 14:30:00.000",
        "2026-01-31T14:30:00Z",
        "2026-01-31 15:30:00+01",
        "2026/01/31 14:30",
        "31.01.2026 14:30",
        "31/01/26 14:30",
        "1/31/2026 2:30 PM",
        "20260131143000",
        "31-JAN-26 02.30.00 PM",
        "Jan 31, 2026 2:30pm",
        "/Date(1769869800000)/",
        datetime(2026, 1, 31, 14, 30),
    ],
)
def test_spellings(start):
    assert dates(start) == [datetime(2026, 1, 31, 14, 30)]


def test_an_ambiguous_date_is_settled_by_its_neighbours_or_an_option():
    assert "--date-order" in refused(schedule("01/02/2026"))
    assert dates("01/02/2026", date_order="mdy") == [datetime(2026, 1, 2)]
    assert dates("01/02/2026", "25/02/2026")[0] == datetime(2026, 2, 1)


@pytest.mark.parametrize(("unit", "apart"), [(None, 1.5), ("minutes", 90)])
def test_dates_are_counted_in_the_unit_of_durations(unit, apart):
    facts = read(SHOP, schedule("2026-01-31 23:00", "2026-02-01 00:30"), options=Options(time_unit=unit))
    (_, first), (_, second) = facts.rows("schedule")
    assert second - first == apart


def test_numbers_and_times_of_day_are_no_dates():
    facts = read(SHOP, schedule("4", "8:30", 2.5))
    assert [start for _, start in facts.rows("schedule")] == [4, 8.5, 2.5]
    assert facts.date_of("schedule", "start", 4) is None


@pytest.mark.parametrize(
    ("starts", "message"),
    [
        (["2026-02-30"], "not a valid date"),
        (["2026-01-31 25:00"], "not a valid date"),
        (["5-JAN-26 08:30 -99"], "not a valid date"),
        (["January"], "not a valid date"),
        (["2026-01-31", "4"], "earlier rows have a date"),
        (["2026-01-31 08:00", "2026-01-31 08:00Z"], "with a time zone"),
    ],
)
def test_faults(starts, message):
    assert message in refused(schedule(*starts))
