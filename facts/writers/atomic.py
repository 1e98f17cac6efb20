"""Files that appear whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..problems import refusal


@contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """A draft path to write to, which takes the place of `path` when the block ends well.

    A draft that is a folder is merged into a folder that already exists.
    """
    target = Path(os.path.realpath(path))
    try:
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
                if destination.is_dir():
                    raise refusal(
                        "This is a folder, so no file can be written there",
                        "Choose another name",
                        destination,
                    )
                _settle(source, destination)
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
