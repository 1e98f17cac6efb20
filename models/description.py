"""What a model reads, asks and answers, as plain data."""

from typing import Any

from ..facts import NO_DEFAULT, Column, Relation, Setting
from ..hybrid import solution_schema
from .catalogue import Named, load_model


def describe(model: Named) -> dict[str, Any]:
    """A model's relations, questions and settings, as `factmip models MODEL --json` prints them."""
    found = load_model(model)
    default = found.ask(None).name
    return {
        "name": found.name,
        "doc": found.doc,
        "relations": [_relation(each) for each in found.schema.relations],
        "questions": [
            {"name": name, "default": name == default, "doc": found.ask(name).doc} for name in found.questions
        ],
        "settings": [_setting(each) for each in found.schema.settings],
        "generator": [_setting(each) for each in found.kit.parameters],
        "solution": [_relation(each) for each in solution_schema(found).relations],
    }


def _relation(relation: Relation) -> dict[str, Any]:
    columns = [_column(each) for each in relation.columns]
    return {
        "name": relation.name,
        "columns": columns,
        "key": list(relation.key),
        "optional": relation.optional,
        "doc": relation.doc,
    }


def _column(column: Column) -> dict[str, Any]:
    return {
        "name": column.name,
        "type": type(column).__name__.lower(),
        "symbol": column.symbol,
        "required": column.required,
        "default": column.fallback,
        "references": column.references,
        "doc": column.doc,
    }


def _setting(setting: Setting) -> dict[str, Any]:
    return {
        "name": setting.name,
        "type": setting.kind.__name__,
        "required": setting.required,
        "default": None if setting.default is NO_DEFAULT else setting.default,
        "choices": list(setting.choices),
        "doc": setting.doc,
    }
