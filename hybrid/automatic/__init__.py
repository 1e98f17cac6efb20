"""The hybrid form of a model without a strategy: general methods that read its structure."""

from .board import Board
from .entry import solve_automatically
from .methods import METHODS
from .structure.axes import axes_of
from .structure.shape import Shape

__all__ = ["METHODS", "Board", "Shape", "axes_of", "solve_automatically"]
