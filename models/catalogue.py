"""Finds a model by its name or its file."""

import importlib
import os
import sys
import traceback
from pathlib import Path
from types import ModuleType

from ..facts import DataError, Place, Problem, suggest
from ..hybrid import Model, file_model, program_name

NAMES = ("allocation", "configuration", "flowline", "modules", "loading")

Named = str | os.PathLike[str] | Model


def load_model(model: Named) -> Model:
    """A built-in model by name, the one that a .py file declares, or the program in an MPS or LP file."""
    if isinstance(model, Model):
        return model
    name = os.fspath(model)
    if name.lower() in NAMES:
        found: Model = importlib.import_module(f".{name.lower()}", __package__).model
        return found
    if program_name(name) is not None:
        return file_model(name)
    if not name.lower().endswith(".py"):
        raise DataError(
            f"There is no model '{name}'.{suggest(name, NAMES)}",
            f"Name one of {', '.join(NAMES)}, or give the path of a .py, .mps or .lp file.",
        )
    return _declared_in(_run(Path(name)), name)


def _run(path: Path) -> ModuleType:
    if not path.is_file():
        raise DataError([Problem("There is no such file.", "Check the path of the model.", Place(str(path)))])
    module = ModuleType(f"factmip_model_{path.stem}")
    module.__file__ = str(path.absolute())
    # Data classes and pickling look a module up by name, and a model may import its neighbours.
    sys.modules[module.__name__] = module
    sys.path.insert(0, folder := str(path.absolute().parent))
    try:
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except DataError as error:
        line = _line_in(path, error)
        raise DataError(
            [Problem(p.cause, p.remedy, p.place or line, p.warning) for p in error.problems]
        ) from None
    except Exception as error:
        cause = f"The model fails with {type(error).__name__}: {getattr(error, 'msg', error)}"
        raise DataError([Problem(cause, "Correct this line.", _line_in(path, error))]) from None
    finally:
        sys.path.remove(folder)
    return module


def _line_in(path: Path, error: Exception) -> Place:
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    return Place(str(path), lines[-1] if lines else getattr(error, "lineno", None))


def _declared_in(module: ModuleType, file: str) -> Model:
    if isinstance(named := vars(module).get("model"), Model):
        return named
    models = list({id(each): each for each in vars(module).values() if isinstance(each, Model)}.values())
    if len(models) != 1:
        cause = f"The file declares {len(models) or 'no'} models."
        raise DataError([Problem(cause, "Write model = Model(name, schema) at its top level.", Place(file))])
    return models[0]
