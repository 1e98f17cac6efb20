"""Whether a page or a picture can be written, so that a command can refuse a path before its long work."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..facts.problems import refusal
from .wording import joined

PAGE_SUFFIXES = (".html", ".htm")
PICTURE_SUFFIXES = (".svg", ".png", ".pdf")


def check_path(path: str | Path, suffixes: Sequence[str]) -> str:
    """The path's suffix, in lower case. Missing folders are made when the file is written."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or str(path).endswith("/"):
        raise refusal("This is a folder", f"Name a file, such as {Path(path, 'plan' + suffixes[0])}", path)
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise refusal("This format cannot be written", f"End the name in {joined(suffixes, last='or')}", path)
    if target.exists() and not target.is_file():
        raise refusal("This is a pipe or a device, not a file", "Name a file to write", path)
    folder = next(parent for parent in target.parents if parent.exists())
    if not folder.is_dir():
        raise refusal(f"{folder} is a file, so nothing can be written inside it", "Choose another path", path)
    if not os.access(folder, os.W_OK | os.X_OK):
        raise refusal(f"There is no permission to write in {folder}", "Choose another folder", path)
    return suffix
