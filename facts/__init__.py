"""Typed facts: schemas, checks, the SQLite store, and readers and writers for the usual formats."""

from .columns import NO_DEFAULT, Choice, Column, Flag, Integer, Moment, Name, Number
from .facts import Facts
from .loading import Loaded, load
from .maps.drafting import draft_map
from .options import Options
from .problems import DataError, Place, Problem, require_extra, suggest
from .readers.sources import refuse_source
from .reading import read
from .schema import Relation, Schema, Setting
from .settings import parse_settings
from .table import Table
from .writers import SIGNATURE, check_plan_path, check_writable, whole_file, write, write_plan

__all__ = [
    "NO_DEFAULT",
    "SIGNATURE",
    "Choice",
    "Column",
    "DataError",
    "Facts",
    "Flag",
    "Integer",
    "Loaded",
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
    "check_plan_path",
    "check_writable",
    "draft_map",
    "load",
    "parse_settings",
    "read",
    "refuse_source",
    "require_extra",
    "suggest",
    "whole_file",
    "write",
    "write_plan",
]
