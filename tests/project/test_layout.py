"""The import directions of docs/architecture.md, and what goes into the wheel."""

import ast
import fnmatch
import importlib
import re
import tomllib

import networkx
import pytest

from factmip.models import NAMES
from support import ROOT
from support.imports import files_of, import_graph, imports_of, nodes_of

MAY_IMPORT = {
    "facts": set(),
    "presolve": set(),
    "hybrid": {"facts", "presolve"},
    "report": {"facts", "presolve", "hybrid"},
    "models": {"facts", "presolve", "hybrid", "report"},
    "bench": {"facts", "presolve", "hybrid", "report", "models"},
    "cli": {"facts", "presolve", "hybrid", "report", "models", "bench"},
}
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_down(package):
    imported = {name[0] for path in files_of(package) for name in imports_of(path)}
    assert imported - {package} <= MAY_IMPORT[package]


def test_the_models_use_only_what_a_user_can():
    def is_public(package, *rest):
        return len(rest) == 1 and rest[0] in importlib.import_module(f"factmip.{package}").__all__

    imported = [
        (path, name) for path in files_of("models") for name in imports_of(path) if name[0] != "models"
    ]
    assert imported and not [(path, name) for path, name in imported if not is_public(*name)]


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in ("_replace", "_asdict", "_fields")


def private_names_made_in(package):
    nodes = [node for path in files_of(package) for node in nodes_of(path)]
    stored = [node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Store)]
    return {
        *(node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)),
        *(node.id for node in stored if isinstance(node, ast.Name)),
        *(node.attr for node in stored if isinstance(node, ast.Attribute) and is_self(node.value)),
    }


def is_self(node):
    return isinstance(node, ast.Name) and node.id == "self"


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_no_package_touches_the_underscored_names_of_another(package):
    """An attribute counts as another's if that package makes one of the name and this one does not."""
    theirs = set().union(*map(private_names_made_in, MAY_IMPORT[package])) - private_names_made_in(package)
    for path in files_of(package):
        used = {node.attr for node in nodes_of(path) if isinstance(node, ast.Attribute)}
        used |= {node.arg for node in nodes_of(path) if isinstance(node, ast.keyword) and node.arg}
        imported = {part for name in imports_of(path) if name[0] != package for part in name}
        assert not list(filter(is_private, used & theirs | imported)), path


def test_no_import_cycle_has_more_than_four_files():
    assert not [each for each in networkx.strongly_connected_components(import_graph()) if len(each) > 4]


@pytest.mark.parametrize("package", ["facts", "presolve", "hybrid", "report"])
def test_nothing_below_the_models_names_one(package):
    naming = re.compile(rf"""["'.]({"|".join(NAMES)})["']""")
    assert not [path for path in (ROOT / package).rglob("*.py") if naming.search(path.read_text())]


@pytest.mark.parametrize("name", NAMES)
def test_a_checker_shares_no_code_with_its_formulation(name):
    def reached(module, seen):
        path = ROOT / "models" / name / f"{module}.py"
        if module not in seen and module != "schema" and path.exists():
            seen.add(module)
            for imported in imports_of(path):
                if imported[:2] == ["models", name]:
                    reached(imported[2], seen)
        return seen

    checker, formulation = reached("checker", set()), reached("formulation", set())
    assert checker and formulation and not checker & formulation


def test_every_package_is_listed():
    folders = {
        path.parent.relative_to(ROOT).parts for top in MAY_IMPORT for path in (ROOT / top).rglob("*.py")
    }
    assert sorted(SETUPTOOLS["packages"]) == sorted(".".join(("factmip", *folder)) for folder in folders)


def test_every_data_file_is_shipped():
    patterns = [pattern.removeprefix("**/") for pattern in SETUPTOOLS["package-data"]["*"]]
    files = [path for top in MAY_IMPORT for path in (ROOT / top).rglob("*") if path.is_file()]
    data = [path for path in files if path.suffix not in (".py", ".pyc")]
    assert not [path for path in data if not any(fnmatch.fnmatch(path.name, pattern) for pattern in patterns)]
