"""A map's query gives what it would give on the typed table, in whichever notation that was written."""
# ruff: noqa: E501  (a case or a query reads best on one line)

import random
import sqlite3
from contextlib import closing
from datetime import date, datetime, timedelta

import pytest

from factmip.facts import DataError, Name, Number, Options, Relation, Schema, draft_map, read
from support.facts import save

RESULT = Schema([Relation("r", [Name("k"), Number("v", optional=True)], optional=True)])
PARTS = ["1.1", "1.10", "2E3", "2000", "1.2", "01.2"]
AMOUNTS = {
    ".": ["{:.2f}".format, "{:g}".format, "{:,.2f}".format, lambda x: f"{'-' * (x < 0)}${abs(x):,.2f}"],
    ",": [
        lambda x: f"{x:g}".replace(".", ","),
        lambda x: f"{x:,.2f} €".translate(str.maketrans(",.", " ,")),
        lambda x: f"{abs(x):,.3f}{'-' * (x < 0)}".translate(str.maketrans(",.", ".,")),
    ],
}
DATES = [
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d/%m/%Y",
    "%Y%m%d",
    "%d-%b-%y",
    "%d.%m.%y",
    "%Y-%m-%dT00:00:00",
]
DATES += ["%d.%m.%Y 00:00", "%b %d, %Y", "%Y-%m-%d 01:00:00+01:00"]
SPANS = [
    lambda h: f"{int(h):02}:{int(h % 1 * 60):02}:00",
    lambda h: f"{int(h // 24)} days {int(h % 24):02}:{int(h % 1 * 60):02}:00",
    lambda h: f"PT{int(h)}H{int(h % 1 * 60)}M",
]
COLUMNS = ("id", "qty", "price", "step", "due", "hours", "part")


def typed_rows(chance, prefix):
    return [
        (
            f"{prefix}{at}",
            chance.choice([5, 30, 200, 1000, 9, None]),
            chance.choice([12.5, 1234.5, -3, 90, 0.25, 100]),
            chance.choice([10, 20, 100, 5]),
            str(date(2025, 12, 28) + timedelta(chance.choice([0, 3, 5, 18, 40, 400]))),
            chance.choice([0.5, 8, 26, 9.25]),
            chance.choice(PARTS),
        )
        for at in range(chance.randint(3, 8))
    ]


def written(chance, folder, table, rows, width):
    """The table in a random format and notation. Says whether a refusal may be fair."""
    mark, form, hole = chance.choice(".,"), chance.choice(DATES), chance.choice(["", "", "", "n/a"])
    amount, span = chance.choice(AMOUNTS[mark]), chance.choice(SPANS)
    cells = [
        (name, hole if qty is None else str(qty), amount(price), str(step).zfill(width))
        + (datetime.fromisoformat(due).strftime(form), span(hours), part)
        for name, qty, price, step, due, hours, part in rows
    ]
    kind = chance.choice([";", "\t", ",", "list", "json", "html"])
    if kind == "json":
        records = [dict(zip(COLUMNS, row, strict=True)) for row in cells]
        return save(folder, f"{table}.json", str(records).replace("'", '"'))
    if kind == "html":
        lines = "".join(f"<tr><td>{'<td>'.join(row)}" for row in [COLUMNS, *cells])
        return save(folder, f"{table}.xls", f"<table>{lines}</table>")
    if kind == "list":
        header, *lines = ("|" + "|".join(cell.rjust(28) for cell in row) + "|" for row in [COLUMNS, *cells])
        page = ["21.12.2026  Orders  1", "-" * 40, header, "-" * 40]
        return save(folder, f"{table}.txt", "\n".join([*page, *lines[:2], *page, *lines[2:], "-" * 40]))
    return save(
        folder, f"{table}.csv", "".join(kind.join(f'"{c}"' for c in row) + "\n" for row in [COLUMNS, *cells])
    )


def random_query(chance):
    def test(t):
        sign = chance.choice(["<", "<=", "=", "<>", ">=", ">"])
        day = chance.choice(["2025-12-31", "2026-01-02", "2026-01-15"])
        return chance.choice(
            [
                f"{t}.qty {sign} 30",
                f"100 {sign} {t}.price",
                f"{t}.step {sign} 20",
                f"{t}.step IN (5, 100)",
                f"{t}.hours {sign} 9.25",
                f"{t}.due {sign} '{day}'",
                f"{t}.due BETWEEN '2026-01-02' AND date('{day}', '+1 day')",
                f"julianday({t}.due) - julianday('{day}') {sign} 3",
                f"strftime('%Y', {t}.due) = '2026'",
                f"{t}.part = '{chance.choice(PARTS)}'",
                f"{t}.step {sign} {t}.qty",
                f"coalesce({t}.qty, {t}.step) * {t}.price {sign} 1000",
                f"{t}.due {sign} (SELECT min(due) FROM b)",
                f"{t}.step {sign} (SELECT max(step) FROM b)",
                f"{t}.part IN (SELECT part FROM b)",
                f"CASE {t}.step WHEN 10 THEN 1 ELSE {t}.hours > 8 END",
            ]
        )

    column = chance.choice(["qty", "price", "step", "due", "hours"])
    value = chance.choice(
        ["{0}.price", "{0}.step", "{0}.hours * 60", "{0}.price + {0}.step", "julianday({0}.due)"]
    )
    where = f"({test('x')} {chance.choice(['AND', 'OR', 'AND NOT'])} {test('x')})"
    key, way = chance.choice(["part", "step", "due", "qty"]), chance.choice(["", "DESC"])
    a = chance.choice(["a", "(SELECT * FROM a)", f"(SELECT {', '.join(COLUMNS)} FROM a)"])
    return chance.choice(
        [
            f"SELECT id AS k, {value.format('x')} AS v FROM {a} x WHERE {where} ORDER BY {column} {way}, id",
            f"SELECT x.id || y.id AS k, {value.format('y')} AS v FROM {a} x JOIN b y ON x.{key} = y.{key} ORDER BY 1",
            f"SELECT x.id || y.id AS k, 1 AS v FROM a x, b y WHERE x.{column} < y.{column} ORDER BY 1",
            f"WITH c AS (SELECT id, {column} AS c FROM a) SELECT id AS k, 1 AS v, c FROM c ORDER BY c {way}, 1 LIMIT 2",
            f"SELECT part AS k, sum({value.format('x')}) AS v FROM {a} x WHERE {test('x')} GROUP BY part ORDER BY 2, min(id)",
            f"SELECT id AS k, rank() OVER (ORDER BY {column} {way}) AS v FROM {a} ORDER BY id",
            f"SELECT id AS k, 1 AS v FROM (SELECT id, {column} FROM a UNION ALL SELECT id, {column} FROM b) ORDER BY {column}, id",
        ]
    )


def mapped(folder, sources, sql, more="", **options):
    mapping = save(folder, "map.toml", f"r = '''\n{sql}\n'''\n{more}")
    return read(RESULT, sources, map=mapping, options=Options(**options))


def test_random_queries_give_the_rows_of_the_typed_table_or_name_the_cause(tmp_path, seeds=range(300)):
    answered = 0
    for seed in seeds:
        chance, folder = random.Random(seed), tmp_path / str(seed)
        tables = {name: typed_rows(chance, name) for name in "ab"}
        sql, widths = random_query(chance), chance.choice([(4, 4), (4, 0), (0, 0), (0, 6)])
        with closing(sqlite3.connect(":memory:")) as typed:
            for name, rows in tables.items():
                typed.execute(f"CREATE TABLE {name} ({', '.join(COLUMNS)})")
                typed.executemany(f"INSERT INTO {name} VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
            expected = [row[:2] for row in typed.execute(sql)]
        sources = [
            written(chance, folder, name, tables[name], width)
            for name, width in zip("ab", widths, strict=True)
        ]
        try:
            found = mapped(folder, sources, sql).rows("r")
        except DataError as error:
            assert any(cause in str(error) for cause in ("'n/a' is not a number", "ambiguous")), (seed, sql)
        else:
            assert found == [(k, pytest.approx(v)) for k, v in expected], (seed, sql)
            answered += 1
    assert answered > 0.8 * len(seeds)


@pytest.fixture
def erp(tmp_path):
    rows = ["A;0010;5;15.01.2026;20260115;1.10;REL;1,5", "B;0020;n/a;01.02.2026;20260201;1.20;REL;2"]
    rows += ["C;0100;200;05.12.2027;00000000;2.10;CLSD;10"]
    save(tmp_path, "erp/ord.csv", "\n".join(["id;step;qty;end;created;part;status;rate", *rows]))
    save(tmp_path, "erp/price.csv", "part,step,margin\n1.1,10,7\n")
    return tmp_path / "erp"


@pytest.mark.parametrize(
    ("sql", "rows"),
    [
        ("SELECT step AS k, step AS v FROM ord WHERE step = 10", [("0010", 10)]),
        ("SELECT id k, 1 v FROM ord LEFT JOIN price USING (step) WHERE margin = '' AND rate = 2", [("B", 1)]),
        ("SELECT max(step) k, min(rate) v FROM ord", [("0100", 1.5)]),
        ("SELECT id k, qty v FROM ord WHERE qty <> 'n/a' AND qty > 100", [("C", 200)]),
        ("SELECT id k, 1 v FROM ord WHERE nullif(qty, 'n/a') < 100", [("A", 1)]),
        ("SELECT id k, CAST(rate AS REAL) v FROM ord WHERE id = 'A'", [("A", 1.5)]),
        ("SELECT id k, 1 v FROM ord WHERE CAST(nullif(qty, 'n/a') AS REAL) < 100", [("A", 1)]),
        ("SELECT id k, CAST(rate || ' kg' AS INTEGER) v FROM ord WHERE id = 'C'", [("C", 10)]),
        ("SELECT end k, 1 v FROM ord WHERE end < '31.01.2026'", [("15.01.2026", 1)]),
        ("SELECT id k, CASE WHEN end LIKE '2027-%' THEN 1 END v FROM ord WHERE v", [("C", 1)]),
        ("SELECT id k, 1 v FROM ord WHERE created = end AND created > '2026-01-20'", [("B", 1)]),
        ("SELECT id k, margin v FROM ord JOIN price USING (step)", [("A", 7)]),
        ("SELECT part || '/' || step k, 1 v FROM ord WHERE (id, step) = ('A', 10)", [("1.10/0010", 1)]),
        ('SELECT "id" k, 1 v FROM [ord] -- "no column"\n WHERE status = \'"\' OR `rate` > 9;', [("C", 1)]),
    ],
)
def test_uses(erp, sql, rows):
    assert mapped(erp.parent, erp, sql).rows("r") == rows


@pytest.mark.parametrize(
    ("clause", "message"),
    [
        ("ORDER BY qty", "ord.csv:3: A query sorts by 'qty', but 'n/a' is not a number"),
        ("WHERE status > 5", "ord.csv:2: A query compares 'status', but 'REL' is not a number"),
        ("WHERE step IN (SELECT step FROM ord EXCEPT SELECT step FROM price)", "'10' for '0010'"),
        ("WHERE status = 1", "'REL' is not a number"),
        ("WHERE status", "'REL' is not a number"),
        ("WHERE end > 5", "5 is not a date"),
        ("WHERE rate > '2026-01-01'", "is not a date"),
        ("WHERE end - created > 3", "holds dates, as in '15.01.2026' at .*ord.csv:2. Write julianday"),
        ("WHERE CAST(qty AS REAL) < 100", "ord.csv:3: A query casts 'qty', but 'n/a' is not a number"),
        ("WHERE CAST(coalesce(qty, 0) AS INTEGER) < 100", "'n/a' is not a number"),
        ("WHERE CAST(end AS DATE) > 1", r"Use date\(\)"),
        ('WHERE status = "REL"', "names a column 'REL'.*single quotes"),
        ("JOIN price USING (part)", "ord.csv:2: .*'1.10' may or may not be '1.1'.*ord.part = \"number\""),
    ],
)
def test_what_crosses_types_is_refused_with_the_cell(erp, clause, message):
    with pytest.raises(DataError, match=message):
        mapped(erp.parent, erp, f"SELECT id k, 1 v FROM ord {clause}")


def test_a_cast_takes_the_figure_before_a_unit(tmp_path):
    source = save(tmp_path, "w.csv", "id,w\nA,12 kg\nB,5\nC,7\nD,9\n")
    found = mapped(tmp_path, source, "SELECT id k, CAST(w AS INTEGER) v FROM w WHERE v > 8")
    assert found.rows("r") == [("A", 12), ("D", 9)]


def test_the_draft_shows_the_types_and_the_map_can_change_them(erp):
    draft = draft_map(RESULT, erp)
    assert '# ord = { id = "text", step = "code", qty = "number", end = "date",' in draft
    assert "in qty, 'n/a' at" in draft
    join = "SELECT id k, margin v FROM ord JOIN price USING (part)"
    assert mapped(erp.parent, erp, join, "[types]\nord.part = 'number'").rows("r") == [("A", 7)]
    for kind in ("code", "text"):
        assert mapped(erp.parent, erp, join, f"[types.ord]\nPart = '{kind}'").rows("r") == []
    by_text = mapped(erp.parent, erp, "SELECT id k FROM ord ORDER BY qty", "[types]\nord.qty = 'text'")
    assert [row[0] for row in by_text.rows("r")] == ["C", "A", "B"]
    for line, message in (
        ("ord.partt = 'code'", "'part'"),
        ("ord.part = 'cod'", "'code'"),
        ("odr.part = 'code'", "'ord'"),
    ):
        with pytest.raises(DataError, match=f"Did you mean {message}"):
            mapped(erp.parent, erp, join, f"[types]\n{line}")
