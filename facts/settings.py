"""Settings from facts and from the command line, typed and checked."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .names import fold
from .problems import DataError, Place, Problem, listed, shown, suggest
from .schema import Setting
from .values.cells import Notation, choose, in_range, to_name, to_number
from .values.numerals import BadValue


def parse_settings(declared: Sequence[Setting], given: Mapping[str, object]) -> dict[str, Any]:
    """Type and check `given`, which may be text, and fill in the defaults."""
    problems: list[Problem] = []
    typed = type_settings(declared, ((name, value, None) for name, value in given.items()), problems)
    problems += missing_settings(declared, given)
    if problems:
        raise DataError(problems)
    return with_defaults(declared, typed)


def type_settings(
    declared: Sequence[Setting], given: Iterable[tuple[str, object, Place | None]], problems: list[Problem]
) -> dict[str, Any]:
    by_name = {fold(setting.name): setting for setting in declared}
    typed = {}
    for name, value, place in given:
        if (setting := by_name.get(fold(name))) is None:
            names = [each.name for each in declared]
            remedy = f"The settings are {listed(names, 40)}" if names else "There are no settings; remove it"
            problems.append(
                Problem(f"There is no setting {shown(name)}.{suggest(name, names)}", remedy, place)
            )
            continue
        notation = Notation(decimal=None if "," in str(value) else ".")
        try:
            typed[setting.name] = type_setting(setting, value, notation)
        except BadValue as bad:
            problems.append(Problem(f"The setting '{setting.name}' {bad.cause}", bad.remedy, place))
    return typed


def type_setting(setting: Setting, value: object, notation: Notation) -> Any:
    if value is None or value == "":
        if setting.kind is list:
            return () if value == "" or setting.default is not None else None
        if setting.default is None:
            return None
        raise BadValue("is empty", "Give it a value")
    if setting.kind in (int, float):
        return in_range(to_number(value, notation, whole=setting.kind is int), setting)
    if setting.kind is not list:
        return _word(setting, value)
    if isinstance(value, str):
        value = [part.strip() for part in value.split(",") if part.strip()]
    return tuple(_word(setting, each) for each in (value if isinstance(value, Iterable) else [value]))


def missing_settings(declared: Sequence[Setting], given: Iterable[str]) -> list[Problem]:
    present = set(map(fold, given))
    return [
        Problem(
            f"The setting '{setting.name}' is missing and has no default",
            f"Give it with --set {setting.name}=VALUE, or as a row of the relation 'setting'",
        )
        for setting in declared
        if setting.required and fold(setting.name) not in present
    ]


def with_defaults(declared: Sequence[Setting], typed: Mapping[str, Any]) -> dict[str, Any]:
    values = {setting.name: typed.get(setting.name, setting.default) for setting in declared}
    return {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}


def as_text(value: object) -> str:
    """A typed setting as a fact holds it."""
    if isinstance(value, tuple | list):
        return ",".join(map(to_name, value))
    return "" if value is None else to_name(value)


def _word(setting: Setting, value: object) -> str:
    return choose(to_name(value), setting.choices) if setting.choices else to_name(value)
