"""Why there is no plan, why a variable is gone, what the reduction did, and what a change does."""

from .asking import explain
from .difference import Difference, what_if
from .findings import Explanation

__all__ = ["Difference", "Explanation", "explain", "what_if"]
