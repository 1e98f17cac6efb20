"""The type of each operator and function of SQLite, and what it needs of its arguments."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..problems import Problem
from .comparisons import compare
from .rewriting import NUMBER, TEXT, Operand, Rewriting, declaration, merged
from .syntax import Node

EQUALITIES = ("=", "==", "<>", "!=", "IS", "IN")
COMPARISONS = (*EQUALITIES, "<", "<=", ">", ">=", "BETWEEN")
_CALCULATING = re.compile(
    r"[-+*/%&|~]|<<|>>|abs|round|sum|total|avg|sign|ceil(?:ing)?|floor|trunc|mod|pow(?:er)?|sqrt|exp|ln|log\d*"
    r"|a?(?:sin|cos|tan)[h2]?|degrees|radians"
)
_COUNTING = re.compile(r"count|row_number|\w*rank|ntile|cume_dist|EXISTS|NULL|ISNULL|NOTNULL")
_MATCHING = ("LIKE", "GLOB", "MATCH", "REGEXP", "like", "glob", "length", "instr", "unicode")
_CHOOSING = ("case", "row", "COLLATE", "coalesce", "ifnull", "first_value", "last_value")
_WRITING = re.compile(r"\|\||substr(?:ing)?|replace|upper|lower|[lr]?trim|\w*concat\w*|string_agg")
_OF_DATES = {
    "date": Operand("date"),
    "datetime": Operand("date", has_times=True),
    "time": Operand("number", spelt=True),
    **dict.fromkeys(("julianday", "unixepoch"), NUMBER),
    "strftime": TEXT,
}


def applied(rewriting: Rewriting, node: Node, parts: list[Operand]) -> Operand:
    name = node.text if node.kind == "call" else node.kind
    if name in ("AND", "OR", "NOT", "iif"):
        for part in parts[:1] if name == "iif" else parts:
            rewriting.need(part, "number", "tests")
        return merged(parts[1:]) if name == "iif" else NUMBER
    if name in _CHOOSING or (name == "+" and len(parts) == 1):
        return merged(parts)
    if _CALCULATING.fullmatch(name):
        _calculate(rewriting, node, parts)
        return NUMBER
    if name in ("min", "max"):
        return _extreme(rewriting, parts)
    if name in ("nullif", "lag", "lead", "nth_value"):
        if name == "nullif" and not (parts[0].spelt and parts[1].spelt):
            compare(rewriting, parts[0], parts[1], equality=True)
        return replace(merged([parts[0], *parts[2:]]), stored=False)
    if name in _OF_DATES:
        _of_date(rewriting, parts[name == "strftime" :])
        return _OF_DATES[name]
    if name == "cast":
        return _cast(rewriting, node.text, parts[0])
    if (
        name in ("LIKE", "GLOB")
        and parts[0].kind == "date"
        and re.match(r"\d{4}-", "".join(parts[1].literals))
    ):
        if parts[0].spelt:
            rewriting.need(parts[0], "date", "compares")
        return NUMBER
    if name in ("printf", "format"):
        forms = re.findall(r"%[^a-zA-Z%]*([a-zA-Z%])", "".join(parts[0].literals) if parts else "")
        for form, part in zip(filter(str.isalpha, forms), parts[1:], strict=False):
            keep_spelling([part]) if form in "sqQwz" else rewriting.need(part, "number", "calculates with")
        return TEXT
    if name in _MATCHING or _WRITING.fullmatch(name):
        keep_spelling(parts[:1] if name.startswith("substr") else parts)
        if name.endswith("trim") and len(parts) == 1:
            return replace(parts[0], stored=False)
        return NUMBER if name in _MATCHING else TEXT
    return NUMBER if _COUNTING.fullmatch(name) else Operand()


def keep_spelling(operands: Sequence[Operand]) -> None:
    """They are used as text, so 1.10 must not become 1.1, nor 7 become 7.0."""
    for column in (column for each in operands for column in each.columns if not column.declared):
        if (
            column.values
            if column.kind == "date"
            else column.is_real and column.storage != {"real"} or column.respelt
        ):
            column.needs_spelling = True


def _calculate(rewriting: Rewriting, node: Node, parts: list[Operand]) -> None:
    for part in parts:
        compact = [each for each in part.columns if each.may_be_dates and node.kind in ("+", "-")]
        if part.kind == "date" or compact:
            remedy = "Write julianday(b) - julianday(a) for the days between, or date(a, '+3 days')"
            remedy += "".join(f"; if it holds numbers, {declaration(each, 'number')}" for each in compact[:1])
            raise rewriting.refuse(part, "calculates with {}, which holds dates", remedy)
        rewriting.need(part, "number", "calculates with")
    if node.kind == "/" and node.parts[1].kind == "number" and (divisor := node.parts[1].text).isdigit():
        for column in parts[0].columns:
            test = f"cell % {divisor} LIMIT 1"
            if not (column.is_real or column.respelt) and list(column.cells(test)):
                cause = f"In a query, {rewriting.sql[node.start : node.end]} drops the remainder"
                remedy = f"Write / {divisor}.0 to keep it"
                rewriting.problems.append(Problem(cause, remedy, rewriting.place, warning=True))


def _extreme(rewriting: Rewriting, parts: list[Operand]) -> Operand:
    """The least or greatest keeps its spelling, unless it is sought among values of several forms."""
    result = merged(parts)
    if len(parts) == 1 and not result.mixed:
        rewriting.sort(result, by_name=True)
    elif result.spelt and (kind := result.kind if result.kind != "text" else "number" * result.mixed):
        for part in parts:
            rewriting.need(part, kind, "compares", result)
        return Operand(kind, has_times=kind == "date")
    return replace(result, stored=False)


def _of_date(rewriting: Rewriting, parts: list[Operand]) -> None:
    if not parts or (parts[0].kind == "date" and not parts[0].spelt):
        return
    words = {text.lower() for part in parts for text in part.literals}
    counted = parts[0].kind == "number" and not parts[0].columns  # as in date(julianday(due) + 1)
    clock = any(":" in cell for column in parts[0].columns for cell in column.respelt)
    if not (words & {"now", "unixepoch", "julianday", "auto"} or counted or clock):
        rewriting.need(parts[0], "date", "takes the date of", strict=not re.match(r"\d\d:", "".join(words)))


def _cast(rewriting: Rewriting, target: str, part: Operand) -> Operand:
    if re.search("CHAR|CLOB|TEXT", target):
        keep_spelling([part])
        return TEXT
    if re.search("DATE|TIME", target) or (part.kind == "date" and target != "BLOB"):
        raise rewriting.refuse(
            part, "casts {}, of which SQLite keeps the first digits", "Use date() or strftime()"
        )
    if target == "BLOB":
        return Operand()
    # SQLite casts n/a to 0.
    of_numbers = any(column.kind == "number" for column in part.columns)
    rewriting.need(part, "number", "casts", strict=of_numbers)
    return NUMBER
