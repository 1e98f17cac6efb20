"""The import directions of docs/architecture.md, and what goes into the wheel."""

import ast
import fnmatch
import re
import tomllib

import pytest

from factmip.models import NAMES
from support import ROOT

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


def imports_of(path):
    """The dotted names that a file imports, but for a result's display of itself in a notebook."""
    tree, package = ast.parse(path.read_text()), ["factmip", *path.relative_to(ROOT).parent.parts]
    displays = [node for node in ast.walk(tree) if getattr(node, "name", "") == "_repr_html_"]
    exempt = {inner for node in displays for inner in ast.walk(node)}
    for node in set(ast.walk(tree)) - exempt:
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            yield from (
                [*base, *filter(None, (node.module or "").split(".")), alias.name] for alias in node.names
            )


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_down(package):
    imported = {
        name[1]
        for path in (ROOT / package).rglob("*.py")
        for name in imports_of(path)
        if name[0] == "factmip"
    }
    assert imported - {package} <= MAY_IMPORT[package]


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
                if imported[:3] == ["factmip", "models", name]:
                    reached(imported[3], seen)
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
