"""Typed facts: schemas, checks, the SQLite store, and readers and writers for the usual formats."""

from .columns import NO_DEFAULT, Choice, Column, Flag, Integer, Moment, Name, Number
from .facts import Facts
from .options import Options
from .problems import DataError, Place, Problem, require_extra, suggest
from .reading import read
from .schema import Relation, Schema, Setting
from .settings import parse_settings
from .table import Table
from .writers import whole_file, write

__all__ = [
    "NO_DEFAULT",
    "Choice",
    "Column",
    "DataError",
    "Facts",
    "Flag",
    "Integer",
    "Moment",
    "Name",
    "Number",
    "Options",
    "Place",
    "Problem",
    "Relation",
    "Schema",
    "Setting",
    "Table",
    "parse_settings",
    "read",
    "require_extra",
    "suggest",
    "whole_file",
    "write",
]
