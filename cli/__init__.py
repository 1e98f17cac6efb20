"""The command line. Every command calls a library function. Private, but for `main`."""

from .main import main

__all__ = ["main"]
