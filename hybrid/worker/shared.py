"""Numbers that several processes see at once."""

from __future__ import annotations

import functools
import mmap
import os
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .forking import fork_is_safe


class SharedFloats:
    """An array of floats that stays one array when it is handed to the methods of a race.

    It has no lock, so a killed process leaves none held. A read or a write of one entry is whole, but of two
    writes at once either may win: give an entry one writer, or make sure that a lost update does no harm.
    """

    def __init__(self, count: int, value: float = 0.0) -> None:
        self._path: Path | None = None
        size = 8 * max(1, count)
        if fork_is_safe():
            memory = mmap.mmap(-1, size)
        else:
            descriptor, name = tempfile.mkstemp(dir=scratch_folder())
            with os.fdopen(descriptor, "wb") as file:
                file.write(bytes(size))
            self._path = Path(name)
            memory = _mapped(self._path)
            weakref.finalize(memory, _remove, self._path, os.getpid())
        self._values = memoryview(memory).cast("d")[:count]
        for at in range(count if value else 0):
            self._values[at] = value

    def __getitem__(self, at: int) -> float:
        return self._values[at]

    def __setitem__(self, at: int, value: float) -> None:
        self._values[at] = float(value)

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[float]:
        return iter(self._values.tolist())

    def array(self) -> NDArray[np.float64]:
        """The same memory, for reading and writing in bulk."""
        return np.asarray(self._values)

    def __getstate__(self) -> tuple[Path, int]:
        if self._path is None:
            raise TypeError("these shared floats were made for forked processes")
        return self._path, len(self)

    def __setstate__(self, state: tuple[Path, int]) -> None:
        self._path, count = state
        self._values = memoryview(_mapped(self._path)).cast("d")[:count]


def scratch_folder() -> str:
    """The host's, which it removes when it ends, with whatever its killed workers have left there."""
    folder = os.environ.get("FACTMIP_SCRATCH") or str(_own_folder().name)
    Path(folder).mkdir(mode=0o700, exist_ok=True)  # a server may outlive the system's sweep of old files
    return folder


@functools.cache
def _own_folder() -> Any:
    return tempfile.TemporaryDirectory(prefix="factmip-", ignore_cleanup_errors=True)


def _mapped(path: Path) -> mmap.mmap:
    with path.open("r+b") as file:
        return mmap.mmap(file.fileno(), 0)


def _remove(path: Path, owner: int) -> None:
    if os.getpid() == owner:
        with suppress(OSError):  # Windows refuses while another process has it open
            path.unlink()
