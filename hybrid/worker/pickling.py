"""Packs work for a spawned process: with its lambdas, its facts and the user's own code."""

from __future__ import annotations

import functools
import io
import sys
import threading
import types
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...facts import DataError

_OUR_PACKAGE = __name__.partition(".")[0]
_CACHED_FUNCTION = type(functools.cache(print))
_registry_lock = threading.Lock()  # cloudpickle has one list of modules for the whole process


class NotPortable(DataError):
    """The work holds something that cannot be sent to another process."""


def pickled(work: object) -> bytes:
    """The user's modules travel as code if they can: a worker may not find them, or hold an older version."""
    try:
        return _pickled(work, _is_the_users)
    except Exception:
        try:
            return _pickled(work, lambda module: getattr(module, "__spec__", None) is None)
        except Exception as error:
            raise NotPortable(
                f"The model cannot be sent to the solver's process: {error}.",
                "Open files, connections and locks inside the model's functions, not beside them.",
            ) from None


def _is_the_users(module: types.ModuleType) -> bool:
    file = getattr(module, "__file__", None) or ""
    return (
        module.__name__.partition(".")[0] not in (_OUR_PACKAGE, *sys.stdlib_module_names)
        and (file.endswith(".py") or not file and getattr(module, "__spec__", None) is None)
        and not {"site-packages", "dist-packages"}.intersection(Path(file).parts)
    )


def _pickled(work: object, as_code: Callable[[types.ModuleType], bool]) -> bytes:
    import cloudpickle

    registered: list[types.ModuleType] = []

    @functools.cache
    def travels(name: str) -> bool:
        if (module := sys.modules.get(name)) is None or name == "__main__":
            return True
        if as_code(module) and name not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            registered.append(module)
        return as_code(module)

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, each: Any) -> Any:
            if isinstance(each, weakref.WeakKeyDictionary):  # a cache, such as that of per_facts
                return weakref.WeakKeyDictionary, ()
            if isinstance(each, _CACHED_FUNCTION) and travels(each.__module__):
                return _cached, (each.__wrapped__, each.cache_parameters())
            if isinstance(each, types.ModuleType):
                travels(each.__name__)
            elif isinstance(each, type | types.FunctionType):
                travels(each.__module__)
            return super().reducer_override(each)

    with _registry_lock, io.BytesIO() as buffer:
        try:
            Pickler(buffer).dump(work)
        finally:
            for module in registered:
                cloudpickle.unregister_pickle_by_value(module)
        return buffer.getvalue()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
