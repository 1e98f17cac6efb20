"""What the source imports, late and type-only imports included."""

import ast
import functools

from support import ROOT

PACKAGES = ("facts", "presolve", "hybrid", "report", "models", "bench", "cli")


def files_of(*packages):
    return [path for package in packages for path in sorted((ROOT / package).rglob("*.py"))]


@functools.cache
def nodes_of(path):
    return list(ast.walk(ast.parse(path.read_text())))


def imports_of(path):
    """Each of our names that a file imports, as the parts after `factmip`."""
    package = ["factmip", *path.relative_to(ROOT).parent.parts]
    names = []
    for node in nodes_of(path):
        if isinstance(node, ast.Import):
            names += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            names += [
                [*base, *filter(None, (node.module or "").split(".")), each.name] for each in node.names
            ]
    return [name[1:] for name in names if name[0] == "factmip"]


def file_of(name):
    """The file that holds a dotted name."""
    for parts in (name, name[:-1]):
        for path in (ROOT.joinpath(*parts, "__init__.py"), ROOT.joinpath(*parts).with_suffix(".py")):
            if path.exists():
                return path
    raise LookupError(name)


def import_graph():
    import networkx

    return networkx.DiGraph(
        (path.relative_to(ROOT).as_posix(), file_of(name).relative_to(ROOT).as_posix())
        for path in files_of(*PACKAGES)
        for name in imports_of(path)
    )
