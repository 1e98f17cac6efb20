"""The constant expressions that dump tools write, such as CAST(…), TO_DATE(…) and 'R' || CHR(38) || 'B'.

sqlglot parses each shape once, with numbered slots for its literals. A row then costs only a call.
"""

import operator
import re
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import accumulate
from typing import Any

import sqlglot
from sqlglot import exp

from .. import limits
from .dates import binary_date, formatted_date, written_date
from .dialects import Dialect
from .kinds import kind_of, text_as_kind
from .literals import Unreadable, Value, unescape_unicode

Formula = Callable[[Sequence[Any]], Any]

NOT_CONSTANT = "is not a constant, and a dump is never executed"
_DEEPEST = 20  # sqlglot needs some twenty Python frames for a bracket
_SQLGLOT_NAMES = {"sqlserver": "tsql"}
_ARITHMETIC: dict[type, Callable[[Any, Any], float]] = {
    exp.Add: operator.add,
    exp.Sub: operator.sub,
    exp.Mul: operator.mul,
}


def _joined(*parts: Value) -> Value:
    if None in parts:
        return None
    return "".join(part.decode() if isinstance(part, bytes) else str(part) for part in parts)


def _replace(text: str, old: str, new: str) -> str:
    if len(text) + text.count(old) * len(new) > limits.LINE_CHARACTERS:
        raise Unreadable(f"is longer than the limit of {limits.LINE_CHARACTERS:,} characters")
    return text.replace(old, new) if old else text


_FUNCTIONS: dict[str, Callable[..., Value]] = {
    **dict.fromkeys(("chr", "char", "nchar", "nchr"), lambda *codes: "".join(map(chr, codes))),
    **dict.fromkeys(("to_date", "to_timestamp", "to_timestamp_tz", "str_to_date"), formatted_date),
    **dict.fromkeys(("to_clob", "to_nclob", "to_char", "to_nchar", "to_dsinterval"), _joined),
    **dict.fromkeys(("hextoraw", "unhex"), bytes.fromhex),
    "concat": _joined,
    "replace": _replace,
    "unistr": unescape_unicode,
    "to_number": lambda text: text_as_kind(text, "number", "oracle"),
    "empty_clob": lambda: "",
    "empty_blob": lambda: b"",
}
# sqlglot rewrites the functions it knows, each dialect in its own way, so they get other names.
_CALL = re.compile(rf"(?<!as )(?<!::)\b(?=(?:{'|'.join(_FUNCTIONS)}) ?\()")


def formula(shape: str, dialect: Dialect) -> Formula:
    """A function from the literals to the value. In `shape`, 0 or '0' stands for the first literal."""
    shape = _CALL.sub("call_", " ".join(shape.lower().split()))
    if re.search(r"\bselect\b|;|\{|--|/\*", shape):
        raise Unreadable(NOT_CONSTANT)
    if max(accumulate((mark == "(") - (mark == ")") for mark in shape)) > _DEEPEST:
        raise Unreadable(f"is nested deeper than the limit of {_DEEPEST}")
    try:
        parser = sqlglot.Dialect.get_or_raise(_SQLGLOT_NAMES.get(dialect.name, dialect.name))
        (tree,) = parser.parse_into(exp.Condition, shape)
    except Exception:  # on text that is not SQL, sqlglot raises more than its own errors
        raise Unreadable("is not valid SQL") from None
    return _compile(tree, dialect.name)


def _compile(node: Any, dialect: str) -> Formula:
    if isinstance(node, exp.Literal):
        return operator.itemgetter(int(node.this))
    if isinstance(node, exp.Null | exp.Boolean):
        constant = int(node.this) if isinstance(node, exp.Boolean) else None
        return lambda _: constant
    if isinstance(node, exp.DateStrToDate):
        return _cast(node.this, exp.DataType.build("date"), dialect)
    if isinstance(node, exp.Paren | exp.Collate) or node.key == "pos":
        return _compile(node.this, dialect)
    if isinstance(node, exp.Neg):
        return _call(_negated, [node.this], dialect)
    if isinstance(node, exp.Introducer):
        return _call(
            lambda data: data if node.name == "_binary" else _joined(data), [node.expression], dialect
        )
    if isinstance(node, exp.Cast):
        return _cast(node.this, node.to, dialect)
    if isinstance(node, exp.Convert) and isinstance(node.this, exp.DataType):
        cast = _cast(node.expression, node.this, dialect)
        style = node.args.get("style")
        return _styled(cast, _compile(style, dialect)) if style and "DATE" in node.this.this.name else cast
    if isinstance(node, exp.Concat):
        return _call(_joined, node.expressions, dialect)
    if isinstance(node, exp.DPipe):
        # In Oracle NULL is the empty string.
        join = (
            (lambda *parts: _joined(*(p for p in parts if p is not None))) if dialect == "oracle" else _joined
        )
        return _call(join, list(node.flatten(unnest=False)), dialect, strict=False)
    if type(node) in _ARITHMETIC:
        operands = (
            list(node.flatten(unnest=False)) if isinstance(node, exp.Add) else [node.this, node.expression]
        )
        return _call(lambda *values: _calculate(type(node), values, dialect), operands, dialect)
    if isinstance(node, exp.Anonymous) and node.name.removeprefix("call_") in _FUNCTIONS:
        return _call(_FUNCTIONS[node.name.removeprefix("call_")], node.expressions, dialect)
    raise Unreadable(NOT_CONSTANT)


def _styled(cast: Formula, style: Formula) -> Formula:
    """SQL Server's CONVERT names the order of day and month by a number."""
    orders = dict.fromkeys((3, 4, 5), "dmy") | dict.fromkeys((1, 10), "mdy") | dict.fromkeys((2, 11), "ymd")
    return lambda literals: (
        (value := cast(literals)) and written_date(value, orders.get(style(literals) % 100), False)
    )


def _call(function: Callable[..., Any], nodes: list[Any], dialect: str, strict: bool = True) -> Formula:
    arguments = [_compile(node, dialect) for node in nodes]

    def call(literals: Sequence[Any]) -> Any:
        values = [argument(literals) for argument in arguments]
        return None if strict and None in values else function(*values)

    return call


def _negated(value: Any) -> Value:
    return f"-{value}" if isinstance(value, str) and value.isdigit() else operator.neg(value)


def _calculate(operation: type, values: Sequence[Any], dialect: str) -> Value:
    if all(isinstance(value, str) for value in values) and (operation, dialect) == (exp.Add, "sqlserver"):
        return _joined(*values)
    if not all(isinstance(value, int | float) for value in values):
        raise Unreadable(NOT_CONSTANT)
    result = sum(values) if operation is exp.Add else _ARITHMETIC[operation](*values)
    return result if abs(result) < 2**63 else float(result)


def _cast(node: Any, target: Any, dialect: str) -> Formula:
    name, inner = target.this.name.lower(), _compile(node, dialect)
    kind = "flag" if name == "boolean" else kind_of(name, "postgres" if dialect == "sqlite" else dialect)
    sizes = [_compile(size.this, dialect) for size in target.expressions] if name == "decimal" else []
    whole = name.endswith("int")

    def cast(literals: Sequence[Any]) -> Any:
        value = inner(literals)
        if isinstance(value, bytes) and (kind in ("date", "timestamp") or name == "time"):
            return binary_date(value, name)
        if isinstance(value, bytes) and kind != "binary":
            return int.from_bytes(value[-7:]) if whole or kind == "bits" else value.decode()
        if isinstance(value, int | float) and name.endswith(("char", "text")):
            return str(value)
        if isinstance(value, str):
            value = text_as_kind(value, kind, dialect)
        if isinstance(value, float) and (whole or sizes):
            places = sizes[1](literals) if len(sizes) > 1 else 0
            if whole and dialect in ("sqlserver", "sqlite"):
                value = float(int(value))
            elif round(value, places) != value:
                value = float(Decimal(repr(value)).quantize(Decimal(10) ** -places, ROUND_HALF_UP))
        return value

    return cast
