"""JSON in its usual shapes."""

import pytest

from factmip.facts import read
from support.facts import SHOP, refused, save

RECORDS = '[{"project": "007", "value": 1.5}, {"value": 2, "project": 8}]'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.json", f'{{"Orders": {RECORDS}, "exported": "today"}}'),
        ("a.json", '{"orders": [["007", 1.5], [8, 2]], "operations": null}'),
        ("a.json", '{"orders": {"project": ["007", 8], "value": [1.5, 2]}}'),
        ("a.json", f'{{"status": "optimal", "summary": {{}}, "solution": {{"orders": {RECORDS}}}}}'),
        ("orders.json", RECORDS),
        ("orders.json", f'{{"@odata.context": "x", "value": {RECORDS}}}'),
        ("orders.json", '{"columns": ["project", "value"], "index": [0, 1], "data": [["007", 1.5], [8, 2]]}'),
        ("orders.jsonl", '{"project": "007", "value": 1.5}\n\n{"project": 8, "value": 2}\n'),
    ],
)
def test_shapes(tmp_path, name, content):
    assert read(SHOP, save(tmp_path, name, content)).rows("orders") == [("007", 1.5), ("8", 2)]


def test_settings(tmp_path):
    text = f'{{"orders": {RECORDS}, "settings": {{"down": ["a", 7]}}, "capacity": 0.5}}'
    settings = read(SHOP, save(tmp_path, "a.json", text)).settings
    assert (settings["down"], settings["capacity"]) == (("a", "7"), 0.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"orders":\n[["a", 1],', "a.json:2: The file is not valid JSON"),
        ('{"orders": [["a", 1], ["b", NaN]]}', "a.json[orders]:2: In 'orders', 'value' is 'nan'"),
        ('{"orders": [["a", 1]], "orders": []}', "the key 'orders' twice"),
        ('{"orders": [[{"x": 1}, 1]]}', "not a single value"),
        ('{"orders": [["\\ud800", 1]]}', "not text"),
        ('{"orders": 5}', "not a list of rows"),
        ('{"status": "infeasible", "solution": {}}', "its status is 'infeasible'"),
        ("5", "no tables"),
    ],
)
def test_faults(tmp_path, content, message):
    assert message in refused(save(tmp_path, "a.json", content))
