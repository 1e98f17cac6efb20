"""CSV as people save it gives the same facts as the clean file."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.facts import Options, read
from factmip.facts.readers import text
from support.facts import SHOP, refused, save

CLEAN = "project,value\n007,1234.5\nŁódź,2\n"
ROWS = [("007", 1234.5), ("Łódź", 2)]


def orders(folder, content, **options):
    return read(SHOP, save(folder, "orders.csv", content), options=Options(**options)).rows("orders")


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "project;value\n007;1234,5\nŁódź;2\n",
        "project;value\n007;1.234,50\nŁódź;2,00\n",
        "project;value\n007;1\xa0234,50 €\nŁódź;2\n",
        'project,value\n007,"1,234.50"\nŁódź,2\n',
        'project,value\n007,"1234,5"\nŁódź,2\n',
        '"project","value"\n"007","1234.5"\n"Łódź","2"\n',
        " VALUE ,Note, Project\n1234.5,x,007\n2,,Łódź\n",
        "p,vt\n007,1.2345E3\nŁódź,+2\n",
        "Orders, week 5\n\nproject,value\n\n007,1234.5\n,\nŁódź,2\n\n\n",
        "Orders;;\n;;\n;project;value\n;007;1234,5\n;Łódź;2\n",
        "project,value\n-------,-----\n007,1234.5\nŁódź,2\n",
        "project,value,\n007,1234.5,\nŁódź,2,\n",
    ],
)
def test_the_same_facts(tmp_path, content):
    assert orders(tmp_path, content) == ROWS


@pytest.mark.parametrize(
    ("name", "page"), [("Müller", "cp1252"), ("Größe", "cp1252"), ("Dvořák", "cp1250"), ("Станок", "cp1251")]
)
def test_a_code_page_is_guessed_aloud(tmp_path, name, page):
    facts = read(SHOP, save(tmp_path, "orders.csv", f"project,value\n{name},1\n".encode(page)))
    assert facts.rows("orders") == [(name, 1)]
    assert "--encoding" in str(facts.warnings[0])


def test_a_named_encoding_wins(tmp_path):
    assert orders(tmp_path, "project,value\n機械,1\n".encode("cp932"), encoding="cp932") == [("機械", 1)]


@pytest.mark.parametrize("content", ['project,value\na,"1,234"\n', "project;value\na;1,234\n"])
def test_an_ambiguous_number_names_the_option_that_settles_it(tmp_path, content):
    message = refused(save(tmp_path, "orders.csv", content))
    assert "orders.csv:2" in message and "--decimal" in message
    assert orders(tmp_path, content, decimal="comma") == [("a", 1.234)]
    assert orders(tmp_path, content, decimal="point") == [("a", 1234)]


def test_other_numbers_of_the_file_settle_it(tmp_path):
    assert orders(tmp_path, "project;value\na;1.234\nb;0,5\n") == [("a", 1234), ("b", 0.5)]
    assert orders(tmp_path, "project;value\na;1,234\nb;0.5\n") == [("a", 1234), ("b", 0.5)]
    assert orders(tmp_path, "project,value\na,1.234\n") == [("a", 1.234)]


def test_flags(tmp_path):
    words = ["yes", "No", "TRUE", "false", "1", "0", "Y", "1.0", ""]
    lines = "".join(f"o{at},p,1,{word}\n" for at, word in enumerate(words))
    save(tmp_path, "Operations.CSV", "operation,project,duration,urgent\n" + lines)
    save(tmp_path, "orders.csv", "project,value\np,1\n")
    assert [row[4] for row in read(SHOP, tmp_path).rows("operations")] == [1, 0, 1, 0, 1, 0, 1, 1, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("project,value\na,1,5\n", "orders.csv:2: The row has 3 cells"),
        ('project,value\na,1\n"b,2\n', "orders.csv:3: A quote is never closed"),
        ('project,value\n"a\nb",1\nc,x\n', "orders.csv:4: In 'orders', 'value'"),
        ("project,valeu\na,1\n", "Did you mean 'valeu'?"),
        ("project,value,value\na,1,2\n", "appears 2 times"),
        ("project,value\na,1\nb", "orders.csv:3: In 'orders', 'value' is empty"),
    ],
)
def test_faults(tmp_path, content, message):
    assert message in refused(save(tmp_path, "orders.csv", content))


def test_a_total_row_is_left_out_aloud(tmp_path):
    facts = read(SHOP, save(tmp_path, "orders.csv", CLEAN + "Total,1236.5\n"))
    assert facts.rows("orders") == ROWS
    assert "orders.csv:4: The row 'Total' holds the sum" in str(facts.warnings[0])
    assert orders(tmp_path, CLEAN + "Total,5\n") == [*ROWS, ("Total", 5)]


def test_a_spreadsheets_day_numbers_get_a_warning(tmp_path):
    path = save(tmp_path, "schedule.csv", "operation,start\no1,46053.3333\n")
    assert "look like a spreadsheet's dates" in str(read(SHOP, [{"orders": ROWS}, path]).warnings[0])


def test_utf8_with_a_stray_byte_is_not_taken_for_a_code_page(tmp_path):
    content = CLEAN.encode().replace(b"007", b"0\xff7")
    assert "orders.csv:2: The text is not valid utf-8" in refused(save(tmp_path, "orders.csv", content))


def test_a_lone_row_is_not_lost_as_a_header(tmp_path):
    sources = [{"orders": [("a", 1)]}, save(tmp_path, "schedule.csv", "o1,4\n")]
    assert "'schedule' has no column 'operation'" in refused(sources)


def test_a_file_can_be_given_under_another_name(tmp_path):
    path = save(tmp_path, "export 5.csv", CLEAN)
    assert "There is no relation 'export 5'" in refused(path)
    assert read(SHOP, f"orders={path}").rows("orders") == ROWS


@settings(max_examples=60)
@given(
    names=st.lists(
        st.text('ab,;"\n\r é', min_size=1).filter(lambda name: name == name.strip()), min_size=1, unique=True
    ),
    delimiter=st.sampled_from(",;\t"),
    ending=st.sampled_from(["\n", "\r\n"]),
    block=st.integers(16, 60),
)
def test_what_the_csv_module_writes_is_read_wherever_blocks_end(
    tmp_path_factory, names, delimiter, ending, block
):
    rows = [(name, at) for at, name in enumerate(names)]
    quoting = csv.QUOTE_ALL if "\r" in "".join(names) else csv.QUOTE_MINIMAL
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(
        [("p", "vt"), *rows]
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "_BLOCK", block)
        assert orders(tmp_path_factory.getbasetemp(), stream.getvalue()) == rows


def test_a_long_column_of_few_values_is_converted_and_checked_like_any_other(tmp_path):
    rows = [(f"p{n}", n % 3 + 0.5) for n in range(900)]
    content = "project,value\n" + "".join(f"{name},{value}\n" for name, value in rows)
    assert orders(tmp_path, content + "Total,1350\n") == rows
    assert "orders.csv:902: In 'orders', 'value' is -1" in refused(
        save(tmp_path, "orders.csv", content + "q,-1\n")
    )
