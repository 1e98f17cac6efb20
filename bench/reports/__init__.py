"""The runs of a database as tables and figures."""

from .writing import Written, write_report

__all__ = ["Written", "write_report"]
