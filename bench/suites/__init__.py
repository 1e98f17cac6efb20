"""From a suite file to the runs that it asks for."""

from .runs import Instance, Method, Run
from .suite import Suite

__all__ = ["Instance", "Method", "Run", "Suite"]
