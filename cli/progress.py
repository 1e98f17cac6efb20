"""The live line on standard error: rewritten in a terminal, and appended now and then in a log."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..hybrid import Progress
from .output import cell

_QUIET_SECONDS = 1.0
_TERMINAL_PAUSE, _LOG_PAUSE = 0.1, 5.0


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    terminal, started = sys.stderr.isatty(), time.monotonic()
    due, shown = started + _QUIET_SECONDS, False

    def show(progress: Progress) -> None:
        nonlocal due, shown
        if (now := time.monotonic()) < due:
            return
        due, shown = now + (_TERMINAL_PAUSE if terminal else _LOG_PAUSE), True
        figures = {"best": progress.objective, "bound": progress.bound}
        parts = [f"{now - started:.0f} s", progress.stage]
        line = "  ".join(
            parts + [f"{name} {cell(value)}" for name, value in figures.items() if value is not None]
        )
        sys.stderr.write(
            f"\r{line[: shutil.get_terminal_size().columns - 1]}\033[K" if terminal else f"{line}\n"
        )
        sys.stderr.flush()

    try:
        yield show
    finally:
        if terminal and shown:
            sys.stderr.write("\r\033[K")
