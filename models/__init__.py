"""The built-in models, and users' own from a .py file."""

from .catalogue import NAMES, load_model
from .description import describe
from .samples import demo, example, generate, write_example

__all__ = ["NAMES", "demo", "describe", "example", "generate", "load_model", "write_example"]
