"""What it takes for SQLite to compare two operands as the values that they are."""

import re
from collections.abc import Iterator
from contextlib import suppress

from ..problems import DataError, Problem, shown
from ..values.cells import Notation
from ..values.numerals import Ambiguous, BadValue, tidy
from .column_types import SourceColumn, is_placeholder
from .conversions import to_date, to_figure
from .rewriting import Operand, Rewriting, declaration

_MAY_BE_A_NAME = re.compile(r"[\d.]+|\d+[eE]\d+", re.ASCII)
_START_OF_A_DATE = re.compile(r"(?:\d{4}(?:-\d\d)?)?")
Written = tuple[str, SourceColumn | None]


def compare(rewriting: Rewriting, one: Operand, other: Operand, equality: bool) -> None:
    if _is_literal(one):
        one, other = other, one
    if (
        equality
        and _is_literal(other)
        and other.literals == ("",)
        and any(each.untyped or each.kind != "text" for each in one.columns)
    ):
        rewriting.show_empty(one)
        return
    if not one.kind or not other.kind:
        return
    kinds = {one.kind, other.kind}
    if "date" in kinds or (_names_a_date(other) and _may_hold_dates(one, equality)):
        _compare_dates(rewriting, one, other, equality)
    elif equality:
        _equate(rewriting, one, other)
    elif "number" in kinds:
        rewriting.need(one, "number", "compares", other)
        rewriting.need(other, "number", "compares", one, strict=other.literals != ("",))
    else:
        rewriting.warn_of_text(one)
        rewriting.warn_of_text(other)


def _is_literal(operand: Operand) -> bool:
    return bool(operand.literals) and not operand.columns and operand.kind == "text"


def _names_a_date(operand: Operand) -> bool:
    for text in operand.literals if _is_literal(operand) else ():
        with suppress(BadValue):
            try:
                return not text.isdigit() and to_date(text, Notation()) is not None
            except Ambiguous:
                return True
    return False


def _may_hold_dates(operand: Operand, equality: bool) -> bool:
    if operand.kind == "number":
        return True
    undeclared = [column for column in operand.columns if not column.declared]
    return any(not equality or "date" in column.sample.values() for column in undeclared)


def _compare_dates(rewriting: Rewriting, one: Operand, other: Operand, equality: bool) -> None:
    if _is_literal(other) and not (_names_a_date(other) or any(len(each) == 8 for each in other.literals)):
        if equality:  # with a word such as 'n/a'
            return
        if all(map(_START_OF_A_DATE.fullmatch, other.literals)):
            rewriting.need(one, "date", "compares")
            return
    plain = [each.kind == "date" and not each.spelt for each in (one, other)]
    if all(plain) and one.has_times == other.has_times:
        return
    for each, beside, is_plain in ((one, other, plain[0]), (other, one, plain[1])):
        if not (is_plain and each.has_times):
            # A word is not equal to any date, but a column with no dates at all is a mistake.
            strict = not equality or not (each.kind == "date" or each.literals or _may_hold_dates(each, True))
            rewriting.need(each, "date", "compares", beside, strict or each.kind == "number")


def _equate(rewriting: Rewriting, one: Operand, other: Operand) -> None:
    """As numbers, unless that would take two names such as 1.10 and 1.1 for one."""
    sides = (one, other)
    if "number" not in (one.kind, other.kind):
        return
    if not all(each.columns or _is_literal(each) for each in sides):  # one side is calculated
        for each, beside in (sides, sides[::-1]):
            wordy = bool(each.columns) and all(_has_no_numbers(column) for column in each.columns)
            holed = any(is_placeholder(column.in_the_way) for column in each.columns)
            rewriting.need(each, "number", "compares", beside, strict=wordy or holed)
        return
    if all(any(is_placeholder(column.in_the_way) for column in each.columns) for each in sides):
        rewriting.need(one, "number", "matches")  # or one n/a would be joined to another
        rewriting.need(other, "number", "matches")
        return
    twins = list(_twins(one, other))
    doubtful = [pair for pair in twins if not _is_one_number(*pair)]
    declared = any(column.declared == "text" for each in sides for column in each.columns)
    if doubtful or declared:
        for column in (*one.columns, *other.columns):
            column.needs_spelling = column.declared != "number"
        if doubtful and not declared:
            _tell_of_twins(rewriting, *doubtful[0])
    if all(each.spelt and not each.mixed for each in sides) and (doubtful or declared or not twins):
        return
    # SQLite itself reads plain text as a number beside a column of numbers, and can then use an index.
    native = any(each.stored and not each.spelt for each in sides) and not any(
        not _MAY_BE_A_NAME.fullmatch(cell) or float(cell) != value
        for each in sides
        if each.spelt
        for column in each.columns
        for cell, value in column.respelt.items()
    )
    if not (doubtful or declared) and not (native and not _is_literal(other)):
        rewriting.need(one, "number", "compares", other, strict=False)
        rewriting.need(other, "number", "compares", one, strict=False)


def refuse_respelt(rewriting: Rewriting, one: Operand, other: Operand) -> None:
    """Where no conversion can be put in, as between the parts of a UNION."""
    for pair in (
        _twins(one, other) if "number" in (one.kind, other.kind) and (one.spelt or other.spelt) else ()
    ):
        if _is_one_number(*pair):
            cause = f"combines {{}} with numbers spelt otherwise, {shown(pair[1][0])} for {shown(pair[0][0])}"
            raise rewriting.refuse(one, cause, 'Write + 0 after each, or make them "number" under [types]')


def _has_no_numbers(column: SourceColumn) -> bool:
    return column.declared == "text" or (column.kind == "text" and not column.spellings)


def _twins(one: Operand, other: Operand) -> Iterator[tuple[Written, Written]]:
    """The pairs of cells that are equal as numbers, and are written differently."""
    literals: dict[float, list[str]] = {}
    for text in other.literals:
        with suppress(BadValue):
            if (number := to_figure(text, Notation())) is not None:
                literals.setdefault(number, []).append(text)
    odd_literal = any(texts != [str(tidy(number))] for number, texts in literals.items())
    for left in one.columns:
        for right in (*other.columns, *[None] * bool(literals)):
            if left.respelt or (right.respelt if right else odd_literal):
                for number, texts in (right.spellings if right else literals).items():
                    cells = left.spellings.get(number, ())
                    yield from (((a, left), (b, right)) for a in cells for b in texts if a != b)


def _is_one_number(one: Written, other: Written) -> bool:
    columns = [column for _, column in (one, other) if column]
    if any(column.declared == "number" for column in columns):
        return True
    if any(column.has_twins for column in columns):
        return False
    if one[0].isdigit() and other[0].isdigit():  # 0010 is 10 beside a column of numbers
        plain = [each for each in columns if each.kind == "number" and not (each.respelt or each.declared)]
        return any(not each.is_code or columns[0].untyped or columns[-1].untyped for each in plain)
    return not all(
        _MAY_BE_A_NAME.fullmatch(text) and not (column and "." in text and column.notation.decimal == ",")
        for text, column in (one, other)
    )


def _tell_of_twins(rewriting: Rewriting, one: Written, other: Written) -> None:
    (cell, column), (twin, _) = sorted(
        (one, other), key=lambda each: not (each[1] and each[0] in each[1].respelt)
    )
    column = column or other[1]
    assert column is not None
    if column.has_twins or column.declared:
        return
    remedy = f'If they are amounts, {declaration(column, "number")}; if they are names, "code"'
    if "." in cell and column.has_even_decimals and len(column.sample) > 2 and column.untyped:
        cause = f"A query matches '{column.name}', whose {shown(cell)} may or may not be {shown(twin)}"
        raise DataError([Problem(cause, remedy, column.place(cell))])
    cause = f"A query takes {shown(cell)} in '{column.name}' and {shown(twin)} for two different names"
    rewriting.problems.append(Problem(cause, remedy, column.place(cell), warning=True))
