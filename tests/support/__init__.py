"""Helpers that several test files share."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def public_data(name):
    """A third-party data set; the test is skipped where it is absent."""
    folder = Path(os.environ.get("FACTMIP_DATA", ROOT.parent / "shared" / "public")) / name
    if not folder.exists():
        pytest.skip(f"third-party set {name} is absent; set FACTMIP_DATA to the folder that holds it")
    return folder
