"""Files that appear whole or not at all, and never at the cost of a source or of a person's work."""

import filecmp
import os
import shutil
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Literal

from ..problems import refusal
from ..readers.sources import Source, refuse_source

Keep = Literal["nothing", "unsigned", "all"]
SIGNATURE = "Written by factmip"
"""Near the start or the end of a page, picture or program, it shows that the next run may replace it."""
_SIGNED_WITHIN = 4096


def signature(tables: Iterable[str]) -> str:
    """For a file to which a person can add tables, after which it no longer fits."""
    return f"{SIGNATURE} ({zlib.crc32(ascii(sorted(tables)).encode()):08x})"


@contextmanager
def whole_file(path: str | Path, *, sources: Iterable[Source] = (), keep: Keep = "nothing") -> Iterator[Path]:
    """A draft path to write to, which takes the place of `path` when the block ends well.

    A draft that is a folder is merged into a folder that already exists. None of the `sources` is replaced.
    `keep` says which old files stay beside the new as NAME.bak: all, or those without the `SIGNATURE`.
    """
    target, sources = Path(os.path.realpath(path)), list(sources)
    try:
        refuse_source(path, sources)
        if target.exists() and not (target.is_file() or target.is_dir()):
            raise refusal("This is a pipe or a device, not a file", "Name a file to write", path)
        target.parent.mkdir(parents=True, exist_ok=True)
        home = target if target.is_dir() else target.parent
        with tempfile.TemporaryDirectory(prefix=".factmip-", dir=home) as scratch:
            draft = Path(scratch, target.name)
            yield draft
            if draft.is_dir() and target.is_dir():
                moves = [(file, target / file.name) for file in sorted(draft.iterdir())]
            else:
                moves = [(draft, target)]
            for source, destination in moves:
                refuse_source(destination, sources)
                if destination.is_dir():
                    cause = "This is a folder, so no file can be written there"
                    raise refusal(cause, "Choose another name", destination)
                _settle(source, destination)
            for source, destination in moves:
                if _is_worth_keeping(destination, source, keep):
                    _keep(destination)
            for source, destination in moves:
                source.replace(destination)
    except OSError as error:
        cause = f"It cannot be written: {error.strerror or error}"
        raise refusal(cause, "Check the path, its permissions and the free space", path) from None


def _settle(draft: Path, destination: Path) -> None:
    """Get the draft onto the disk, with the permissions of the file that it replaces."""
    for file in draft.iterdir() if draft.is_dir() else [draft]:
        with file.open("rb+") as stream:
            os.fsync(stream.fileno())
    if draft.is_file() and destination.exists():
        shutil.copymode(destination, draft)


def _is_worth_keeping(old: Path, new: Path, keep: Keep) -> bool:
    if keep == "nothing" or not (old.is_file() and new.is_file()) or not (size := old.stat().st_size):
        return False
    with old.open("rb") as stream:
        head = stream.read(_SIGNED_WITHIN)
        stream.seek(max(0, size - _SIGNED_WITHIN))
        signed = SIGNATURE.encode() in head + stream.read()
    return not (signed and keep == "unsigned") and not filecmp.cmp(old, new, shallow=False)


def _keep(old: Path) -> None:
    """Never in place of an earlier copy, which may be the one that holds a person's work."""
    import logging

    names = (old.with_name(f"{old.name}{f'.{number}' * (number > 1)}.bak") for number in count(1))
    copy = next(name for name in names if not os.path.lexists(name))
    shutil.copy2(old, copy)
    logging.getLogger("factmip").warning("%s was already there, and is kept as %s", old, copy.name)
