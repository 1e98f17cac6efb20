from contextlib import closing

import pytest

from factmip.bench import run_suite
from factmip.bench.suites import Suite
from factmip.bench.suites.suite import unpack_facts
from factmip.facts import Facts
from factmip.models import NAMES, example, load_model
from support import ROOT, public_data
from support.commands import run

SOUND = """\
time_limit = 60
forms = ["full", "reduced"]

[[case]]
name = "first"
model = "knapsack.py"
sources = ["small.lp"]

[[case]]
name = "second"  # [[case]] in a comment
model = "knapsack.py"
question = "best"
sources = [
    "small.lp",
]
set = { room = 4 }

[case.grid]
mood = ["calm",
        "other"]
"""


def runs_of(path):
    with closing(Suite(path)) as suite:
        return suite.runs


def names_of(lab):
    return list(dict.fromkeys(each.instance.name for each in runs_of(lab.suite)))


@pytest.mark.parametrize(
    ("right", "wrong", "line", "words"),
    [
        ("time_limit", "time_limt", 1, "Did you mean 'time_limit'"),
        ("= 60", '= "60"', 1, "a number of seconds"),
        ("= 60", "= 0", 1, "above 0"),
        ("= 60", "= nan", 1, "above 0"),
        ("time_limit = 60", "repeats = true", 1, "whole number"),
        ("time_limit = 60", "repeats = 900000", 4, "more than 1,000,000 runs"),
        ("time_limit = 60", 'ablate = ["substitutoin"]', 1, "Did you mean 'substitution'"),
        ("time_limit = 60", 'solvers = ["cpsat"]', 1, "no CP-SAT model"),
        ("time_limit = 60", 'decimal = "dash"', 1, "decimal cannot be"),
        ("time_limit = 60", "set = { rom = 1 }", 1, "Did you mean 'room'"),
        ('"reduced"]', '\n"reducd"]', 3, "Did you mean 'reduced'"),
        ('"reduced"]', '"full"]', 2, "twice"),
        ('["full", "reduced"]', "[]", 2, "empty"),
        (', "reduced"]', ']\nablate = ["rules"]', 3, "compared with the reduced form"),
        ('"first"', "first", 5, "not valid TOML"),
        ('model = "knapsack.py"\nq', 'model = "alocation"\nq', 11, "Did you mean 'allocation'"),
        ('model = "knapsack.py"\nq', 'model = "absent.py"\nq', 11, "no such file"),
        ('model = "knapsack.py"\nq', "q", 9, "names no model"),
        ('"best"', '"bets"', 12, "Did you mean 'best'"),
        ('sources = ["small.lp"]', "", 4, "has no data"),
        ('sources = ["small.lp"]', 'sources = ["smal.lp"]', 7, "Did you mean 'small.lp'"),
        ('sources = ["small.lp"]', "generate = { size = 3 }", 7, "no generator"),
        ('sources = ["small.lp"]', 'sources = "small.lp"\nexample = true', 8, "both"),
        ('    "small.lp",', '    "small.lp",\n    "*.xlsx",', 15, "Nothing matches"),
        ('question = "best"', 'files = ["absent.lp"]', 12, "no file"),
        ("room = 4", 'room = "wide"', 16, "The setting 'room'"),
        ("room = 4", "room = [4, 5]", 16, "grid = { room"),
        ("room = 4", 'mood = "calm"', 19, "also in 'set'"),
        ("mood = [", "mod = [", 19, "Did you mean 'mood'"),
        ('"other"', "2024-01-01", 20, "a number, text"),
    ],
)
def test_a_mistake_is_reported_at_its_line_before_anything_runs(lab, right, wrong, line, words):
    lab.write("suite.toml", SOUND.replace(right, wrong, 1))
    ended = lab.run()
    first = ended.json["problems"][0]
    assert (ended.code, first["file"], first["line"]) == (2, str(lab.suite), line)
    assert words in ended.err
    assert not lab.db.exists()


def test_all_mistakes_come_at_once_and_bad_data_keeps_its_own_place(lab):
    lab.write("bad.lp", "items(a, 1, 1).\nitems(b, 1, -1).\n")
    lab.plan(
        'sources = ["bad.lp"]',
        'name = "b"\nseed = 1',
        'name = "c"\nquestion = "q"',
        'name = "d"',
        'name = "d"',
    )
    problems = lab.run().json["problems"]
    assert [each["line"] for each in problems] == [5, 8, 11, 15]
    assert "bad.lp:2" in problems[0]["cause"]
    assert "used twice" in problems[3]["cause"]


@pytest.mark.parametrize("text", ["", "[case]\nmodel = 'loading'\n", "case = 3\n"])
def test_a_suite_needs_cases(lab, text):
    lab.write("suite.toml", text)
    assert "[[case]]" in lab.run().json["error"]


def test_a_generator_s_parameters_are_checked(lab):
    lab.write("suite.toml", '[[case]]\nmodel = "loading"\ngenerate = [\n{ jobs = 2 },\n{ jbos = 3 },\n]\n')
    (problem,) = lab.run().json["problems"]
    assert problem["line"] == 5 and "Did you mean 'jobs'" in problem["cause"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_suite_saved_on_windows(lab, encoding):
    lab.suite.write_bytes(SOUND.replace("\n", "\r\n").encode(encoding))
    assert len(runs_of(lab.suite)) == 6


def test_a_glob_makes_an_instance_of_each_match_and_other_sources_add_to_each(lab):
    for name in ("n10.lp", "n2.lp", ".hidden.lp", "deep/n1.lp"):
        lab.items(f"data/{name}")
    lab.write("room.lp", "setting(room, 3).\n")
    lab.plan('sources = ["data/**/*.lp", "room.lp"]')
    assert names_of(lab) == ["knapsack/deep/n1", "knapsack/n2", "knapsack/n10"]
    assert {each.instance.settings["room"] for each in runs_of(lab.suite)} == {3}


def test_brackets_in_a_real_path_are_no_glob(lab):
    lab.items("[a]/small [2].lp")
    lab.plan('sources = "[a]/small [2].lp"')
    assert names_of(lab) == ["knapsack"]


def test_generated_instances_are_named_by_what_varies(lab):
    lab.plan('model = "loading"\ngenerate = { jobs = [2, 3], machines = 2, seed = [7, 8] }')
    assert names_of(lab) == [f"loading jobs={jobs} seed={seed}" for jobs in (2, 3) for seed in (7, 8)]
    assert len({each.instance.facts_hash for each in runs_of(lab.suite)}) == 4


def test_a_case_overrides_the_top_setting_by_setting(lab):
    lab.plan("grid = { room = [1, 2] }", top='forms = "full"\nset = { room = 9, mood = "slow" }')
    given = [each.instance.given_settings for each in runs_of(lab.suite)]
    assert given == [{"room": 1, "mood": "slow"}, {"room": 2, "mood": "slow"}]


def test_ablations_switch_off_one_part_each(lab):
    lab.plan('ablate = ["rules", "written_rules", "derived_rules", "presolve", "passes"]')
    methods = {each.method.ablation: (each.method.rules, each.method.skip) for each in runs_of(lab.suite)}
    assert [methods[name] for name in ("", "rules", "written_rules", "derived_rules")] == [
        (rules, ()) for rules in ("all", "none", "auto", "written")
    ]
    for name in ("presolve", "substitution", "independent_blocks"):
        assert methods[name] == ("all", (name,))


def test_a_dry_run_counts_and_makes_nothing(lab):
    lab.plan("grid = { room = [3, 4] }\nseeds = [1, 2, 3]\nrepeats = 2", top="time_limit = 10")
    counted = lab.run("--dry-run").json
    assert (counted["runs"], counted["instances"], counted["longest_seconds"]) == (24, 2, 240)
    assert "24 runs on 2 instances" in run("bench", "run", lab.suite, "--dry-run").out
    assert not lab.db.exists()


@pytest.mark.parametrize("name", NAMES)
def test_facts_reach_a_run_unchanged(lab, name):
    lab.plan(f'model = "{name}"\nexample = true')
    with closing(Suite(lab.suite)) as suite:
        instance = suite.runs[0].instance
        rows = unpack_facts(suite.packed_facts(instance))
    arrived = Facts.from_rows(load_model(name).schema, rows, instance.given_settings)
    assert arrived.tables() == example(name).tables()


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples" / "suites").glob("*.toml")), ids=lambda path: path.stem
)
def test_the_example_suites_are_sound(path):
    if path.stem == "solvers":
        pytest.importorskip("highspy")
    if path.stem == "passes":
        assert run_suite(path, None, dry_run=True, data=public_data("miplib3").parent).instances == 9
    else:
        assert runs_of(path)


def test_a_model_travels_with_what_it_imports_and_the_files_named(lab):
    lab.write("loose_folder/constants.py", "ROOM = 5\n")
    lab.write("unused.py", "")
    lab.write("costs.txt", "1\n")
    lab.write("wrapper.py", "import loose_folder.constants\n" + (lab.home / "knapsack_schema.py").read_text())
    lab.write("knapsack.py", (lab.home / "knapsack.py").read_text().replace("knapsack_schema", "wrapper"))
    lab.plan('files = "costs.txt"')
    travelling = dict(runs_of(lab.suite)[0].instance.model.contents)
    assert set(travelling) == {"knapsack.py", "wrapper.py", "loose_folder/constants.py", "costs.txt"}
