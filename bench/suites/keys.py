"""The keys of a suite file: what each takes, and its default."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ...facts import suggest
from ...facts.problems import shown
from ...hybrid.automatic import METHODS
from ...hybrid.run.options import FORMS, MAX_VARIABLES, RULES, SKIPPABLE
from ...hybrid.solvers.guarded import SOLVERS
from .document import Address, Document

PEER_SOLVER = "cpsat"
# The rules that are left when these are switched off.
RULE_ABLATIONS = {"rules": "none", "written_rules": "auto", "derived_rules": "written"}
EVERY_PASS, EVERY_METHOD = "passes", "methods"
READING_KEYS = ("decimal", "encoding", "date_order", "time_unit", "dump_dialect", "separator", "header_row")

# Returns the value in its settled form, and notes any mistake in the document.
Check = Callable[[Document, Address, Any], Any]


def _key(address: Address) -> str:
    return next(part for part in reversed(address) if isinstance(part, str))


def _kind(wanted: str, accepts: Callable[[Any], bool]) -> Check:
    def check(document: Document, address: Address, value: Any) -> Any:
        if not accepts(value):
            document.mistake(address, f"'{_key(address)}' cannot be {shown(value)}", f"Give {wanted}")
        return value

    return check


def _choice(choices: Sequence[str]) -> Check:
    def check(document: Document, address: Address, value: Any) -> Any:
        word = value.lower() if isinstance(value, str) else value
        if word not in choices:
            cause = f"'{_key(address)}' cannot be {shown(value)}.{suggest(str(value), choices)}"
            document.mistake(address, cause, f"Use one of {', '.join(choices)}")
        return word

    return check


def _list_of(each: Check, may_be_empty: bool = False) -> Check:
    """One value may stand for a list of one."""

    def check(document: Document, address: Address, value: Any) -> list[Any]:
        if not isinstance(value, list):
            return [each(document, address, value)]
        if not value and not may_be_empty:
            document.mistake(address, f"'{_key(address)}' is an empty list", "Give it at least one value")
        values = [each(document, (*address, at), item) for at, item in enumerate(value)]
        seen = set()
        for at, item in enumerate(values):
            if repr(item) in seen:
                document.mistake((*address, at), f"'{_key(address)}' has {shown(item)} twice", "Remove one")
            seen.add(repr(item))
        return values

    return check


def _table_of(each: Check, special: dict[str, Check] | None = None) -> Check:
    def check(document: Document, address: Address, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            key = _key(address)
            document.mistake(
                address, f"'{key}' cannot be {shown(value)}", f"Write {key} = {{ NAME = VALUE }}"
            )
            return {}
        return {
            name.lower(): (special or {}).get(name.lower(), each)(document, (*address, name), item)
            for name, item in value.items()
        }

    return check


def _is_setting(value: Any) -> bool:
    return all(
        isinstance(each, str | int | float) for each in (value if isinstance(value, list) else [value])
    )


_TEXT = _kind(
    "text in quotes", lambda value: isinstance(value, str) and bool(value.strip()) and "\0" not in value
)
_COUNT = _kind("a whole number above 0", lambda value: type(value) is int and 0 < value < 2**63)
_SEED = _kind("a whole number from 0 to 2147483647", lambda value: type(value) is int and 0 <= value < 2**31)
_SETTING = _kind("a number, text in quotes or a list of those", _is_setting)


def _amount(unit: str) -> Check:
    return _kind(
        f"a number of {unit} above 0", lambda value: type(value) in (int, float) and 0 < value < math.inf
    )


# A key at the top of the file is the default of every case.
KEYS: dict[str, tuple[Check, Any]] = {
    "name": (_TEXT, None),
    "model": (_TEXT, None),
    "question": (_TEXT, None),
    "sources": (_list_of(_TEXT), None),
    "generate": (_list_of(_table_of(_list_of(_SETTING), {"seed": _list_of(_SEED)})), None),
    "example": (_kind("true or false", lambda value: isinstance(value, bool)), False),
    "map": (_TEXT, None),
    **dict.fromkeys(READING_KEYS, (_TEXT, None)),
    "header_row": (_kind("the number of a line, or 0", lambda value: type(value) is int), None),
    "files": (_list_of(_TEXT, may_be_empty=True), []),
    "set": (_table_of(_SETTING), {}),
    "grid": (_table_of(_list_of(_SETTING)), {}),
    "forms": (_list_of(_choice(FORMS)), ["full", "reduced"]),
    "solvers": (_list_of(_choice((*SOLVERS, PEER_SOLVER))), ["cbc"]),
    "seeds": (_list_of(_SEED), [0]),
    "repeats": (_COUNT, 1),
    "ablate": (
        _list_of(_choice((*RULE_ABLATIONS, *SKIPPABLE, EVERY_PASS, EVERY_METHOD)), may_be_empty=True),
        [],
    ),
    "rules": (_choice(RULES), "all"),
    "skip": (_list_of(_choice(SKIPPABLE), may_be_empty=True), []),
    "time_limit": (_amount("seconds"), 60),
    "memory_limit": (_amount("megabytes"), None),
    "threads": (_COUNT, 1),
    "max_variables": (_COUNT, MAX_VARIABLES),
}


def checked(document: Document, address: Address, table: dict[str, Any]) -> dict[str, Any]:
    """The known keys of the top of the file or of one case."""
    values = {}
    for key, value in table.items():
        if key in KEYS:
            values[key] = KEYS[key][0](document, (*address, key), value)
        elif address or key != "case":
            known = [*KEYS] if address else ["case", *KEYS]
            cause = f"There is no key {shown(key)}.{suggest(key, known)}"
            document.mistake((*address, key), cause, f"The keys are {', '.join(known)}")
    return values


def ablated_form(name: str) -> str:
    return "hybrid" if name in METHODS or name == EVERY_METHOD else "reduced"
