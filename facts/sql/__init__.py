"""SQL dumps and live databases in, INSERT statements out. No statement of a dump is ever executed."""

from .addresses import without_password
from .dialects import DIALECTS, dialect_named
from .dump import read_dump
from .export import write_inserts
from .live import read_database

__all__ = ["DIALECTS", "dialect_named", "read_database", "read_dump", "without_password", "write_inserts"]
