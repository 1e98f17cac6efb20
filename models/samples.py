"""Data to try a model on: its example, and generated facts."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..facts import DataError, Facts, Relation, Schema, parse_settings, read, write
from ..hybrid import Comparison, Model, compare
from .catalogue import Named, load_model


def demo(**options: Any) -> Comparison:
    """The published allocation example, full beside reduced."""
    model = load_model("allocation")
    return compare(model, model.kit.example, **options)


def example(model: Named) -> Facts:
    """The model's example data, as checked facts."""
    found = load_model(model)
    if found.kit.example is None:
        raise DataError(
            f"Model {found.name} has no example data.", "Add some with model.equip(example=PATH)."
        )
    return read(_unfilled(found), found.kit.example)


def generate(model: Named, parameters: Mapping[str, object] | None = None, seed: int = 0) -> Facts:
    """Random facts. A parameter may also be one of the model's settings, which the facts then hold."""
    found = load_model(model)
    if found.kit.generate is None:
        raise DataError(
            f"Model {found.name} has no generator.", "Add one with model.equip(generate=FUNCTION)."
        )
    given, own = dict(parameters or {}), {parameter.name for parameter in found.kit.parameters}
    passed_on = {setting.name for setting in found.schema.settings} - own
    settings = {name: given.pop(name) for name in list(given) if name.lower() in passed_on}
    facts = found.kit.generate(seed, **parse_settings(found.kit.parameters, given))
    if facts.schema is not found.schema and found.is_extension:
        rows = {name: table.rows for name, table in facts.tables().items() if table.rows}
        return read(_unfilled(found), rows, settings=settings)
    return facts.with_settings(settings) if settings else facts


def _unfilled(model: Model) -> Schema:
    """The data that an extension inherits lacks its own relations and settings, which are left to fill."""
    if not model.is_extension:
        return model.schema
    own = model.schema
    relations = [Relation(each.name, each.columns, each.key, True, each.doc) for each in own.relations]
    settings = [dataclasses.replace(each, default=None) if each.required else each for each in own.settings]
    return Schema(relations, settings, ampl=own.ampl, readers=own.readers)


def write_example(
    model: Named, path: str | Path, *, dialect: str | None = None, replace: bool = False
) -> None:
    """The example is there to be edited, so other data at `path` is replaced only on request."""
    facts = example(model)
    if not replace and _holds_other_data(Path(path), facts):
        raise DataError(f"{path} already holds other data", "Choose another path, or replace it with --force")
    write(facts.tables(), path, dialect=dialect, force=True)


def _holds_other_data(path: Path, facts: Facts) -> bool:
    names = {f"{name}.csv" for name in facts.tables()}
    files = [file for file in path.iterdir() if file.name.lower() in names] if path.is_dir() else [path]
    if not any(file.is_file() and file.stat().st_size for file in files):
        return False
    try:
        return read(facts.schema, path).tables() != facts.tables()
    except DataError:
        return True
