"""The facts that a question is asked of."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..facts import Facts, Options, Schema, read
from .algebra.statements import Question
from .model import Model

# Facts, a path or URL, a mapping of relations to rows or data frames, or a list of those but Facts.
Sources = Any


def read_facts(
    model: Model,
    sources: Sources,
    settings: Mapping[str, object] | None = None,
    map: str | Path | None = None,
    reading: Options | None = None,
    progress: Any = None,
) -> Facts:
    """The model's facts, checked. DataError lists every problem at once."""
    if (
        isinstance(sources, Facts)
        and model.is_extension
        and _demands(model.schema) - _demands(sources.schema)
    ):
        # They were read for the model that this one extends.
        sources = {name: table.rows for name, table in sources.tables().items() if table.rows}
    if isinstance(sources, Facts):
        return sources.with_settings(settings) if settings else sources
    if (
        isinstance(sources, tuple | list)
        and not sources
        and all(each.optional for each in model.schema.relations)
    ):
        sources = {}  # The model holds its own data.
    return read(model.schema, sources, settings=settings, map=map, options=reading, progress=progress)


def _demands(schema: Schema) -> set[tuple[str, str, bool]]:
    relations = {("relation", each.name, not each.optional) for each in schema.relations}
    return relations | {("setting", each.name, each.required) for each in schema.settings}


def facts_for(question: Question, facts: Facts) -> Facts:
    """The facts with the settings that the question implies."""
    implied = question.settings(facts) if question.settings else {}
    return facts.with_settings(implied) if implied else facts
