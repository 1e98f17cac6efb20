"""A model as it travels to a machine that shares no files with this one."""

import hashlib
import importlib.util
import modulefinder
import os
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ...hybrid import Model, program_name
from ...models import NAMES, load_model

_loaded: dict[str, Model] = {}
_unpacked: list[tempfile.TemporaryDirectory[str]] = []


@dataclass(frozen=True)
class ModelFiles:
    """A built-in model's name, or a user's file among the files that it needs, by their relative paths."""

    name: str
    contents: tuple[tuple[str, bytes], ...] = ()

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr((self.name, self.contents)).encode()).hexdigest()

    @property
    def has_peer(self) -> bool:
        return not self.contents and importlib.util.find_spec(f"..peers.{self.name}", __package__) is not None

    def load(self) -> Model:
        if self.fingerprint not in _loaded:
            _loaded[self.fingerprint] = load_model(self._unpack() if self.contents else self.name)
        return _loaded[self.fingerprint]

    def _unpack(self) -> Path:
        _unpacked.append(folder := tempfile.TemporaryDirectory(prefix="factmip-model-"))
        for name, content in self.contents:
            path = Path(folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return Path(folder.name, self.name)


def gather(named: str, extras: Sequence[Path]) -> ModelFiles:
    """A user's model travels with its rules, the neighbours that it imports, and `extras`."""
    imported = set(sys.modules)
    model = load_model(named)
    if named.lower() in NAMES:
        return ModelFiles(named.lower())
    main = Path(named).resolve()
    neighbours = [] if program_name(named) else _neighbours(main, sys.modules.keys() - imported)
    paths = sorted({Path(each).resolve() for each in (main, model.kit.rules, *neighbours, *extras) if each})
    root = Path(os.path.commonpath([path.parent for path in paths]))
    files = ModelFiles(
        main.relative_to(root).as_posix(),
        tuple((path.relative_to(root).as_posix(), path.read_bytes()) for path in paths if path.is_file()),
    )
    _loaded[files.fingerprint] = model
    return files


def _neighbours(main: Path, imported: Iterable[str]) -> list[str | None]:
    """The files beside a model that it has just imported, or that its text imports anywhere."""
    finder = modulefinder.ModuleFinder([str(main.parent)], excludes=["factmip"])
    # The finder gives up on packages without an __init__.py, which Python accepts.
    with suppress(AttributeError, ImportError, SyntaxError):
        finder.run_script(str(main))
    files = [getattr(module, "__file__", None) for module in finder.modules.values()]
    for name in imported:
        file, beside = getattr(sys.modules[name], "__file__", None), main.parent.joinpath(*name.split("."))
        if file and Path(file).resolve() in (beside.with_suffix(".py"), beside / "__init__.py"):
            files.append(file)
    return files
