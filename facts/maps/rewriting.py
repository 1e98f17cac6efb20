"""Conversions put into a query's text, where it needs the value of a cell that is kept as it was written."""

import sqlite3
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ..problems import DataError, Place, Problem, shown
from ..values.cells import CLOCK_REMEDY, Notation
from ..values.numerals import Ambiguous, BadValue
from .column_types import SourceColumn
from .conversions import to_date, to_figure
from .syntax import Node

Convert = Callable[[Any], Any]


@dataclass(frozen=True)
class Operand:
    """What is known of an expression before the query runs."""

    kind: str = ""
    """Number, date or text; empty where it may be anything."""
    spelt: bool = False
    """It may be text that has yet to be converted."""
    columns: tuple[SourceColumn, ...] = ()
    """The columns whose cells it passes on."""
    literals: tuple[str, ...] = ()
    nodes: tuple[Node, ...] = ()
    stored: bool = False
    """It is a table's column and nothing else, so SQLite applies that column's affinity."""
    mixed: bool = False
    """Some of its values are numbers, and others text."""
    has_times: bool = False


NUMBER, TEXT = Operand("number"), Operand("text", spelt=True)


def merged(operands: Sequence[Operand]) -> Operand:
    """What is one of the operands, as in CASE, coalesce or UNION."""
    known = [each for each in operands if each.kind]
    leading = [each for each in known if each.columns or not each.literals] or known
    kinds, forms = {each.kind for each in leading}, {(each.spelt, each.has_times) for each in known}
    spelt = len(forms) > 1 or len(kinds) > 1 or any(each.spelt for each in known)
    return Operand(
        "date" if "date" in kinds else "text" if len(kinds) > 1 else "".join(kinds),
        spelt,
        tuple(dict.fromkeys(column for each in operands for column in each.columns)),
        tuple(text for each in operands for text in each.literals),
        tuple(node for each in operands for node in each.nodes),
        len(operands) == 1 and operands[0].stored,
        spelt and any(each.mixed or (each.kind == "number" and not each.spelt) for each in known),
        any(each.has_times for each in known),
    )


@dataclass
class Rewriting:
    """The edits of one query, and the problems that they meet when it runs."""

    sql: str
    place: Place
    problems: list[Problem] = field(default_factory=list)
    _edits: dict[Node, tuple[str, Convert]] = field(default_factory=dict)

    def refuse(self, operand: Operand, cause: str, remedy: str) -> DataError:
        """`cause` has a gap for the operand's name. Its first cell is shown as an example."""
        name = shown(self.sql[operand.nodes[0].start : operand.nodes[0].end]) if operand.nodes else "a column"
        cells = [(cell, column) for column in operand.columns for cell in column.sample][:1]
        example = "".join(f", as in {shown(cell)} at {column.place(cell)}" for cell, column in cells)
        return DataError([Problem(f"A query {cause.replace('{}', name)}{example}", remedy, self.place)])

    def need(
        self, operand: Operand, kind: str, use: str, beside: Operand = NUMBER, strict: bool = True
    ) -> None:
        """Have the operand converted to a number or a date. If not `strict`, a word stays as it is."""
        if not operand.kind or (operand.kind == kind == "number" and not operand.spelt):
            return
        if strict and any(column.declared == "text" for column in operand.columns):
            raise self.refuse(
                operand, f"{use} {{}} as a {kind}, but the map makes it text", "Change its type"
            )
        if not operand.nodes:
            raise self.refuse(
                operand, f"{use} {{}} that must be converted", "Name it, in place of * or USING"
            )
        convert = self.converter(operand, kind, use, strict, beside)
        self._edits |= dict.fromkeys(operand.nodes, ("value", convert))

    def show_empty(self, operand: Operand) -> None:
        """An empty cell is NULL, and yet equal to ''."""
        self._edits |= dict.fromkeys(operand.nodes, ("value", lambda cell: "" if cell is None else cell))

    def sort(self, operand: Operand, by_name: bool) -> None:
        """With `by_name` the operand must stay as it is, so it gets a collation and not a conversion."""
        self.warn_of_text(operand)
        if operand.kind not in ("number", "date") or not operand.spelt:
            return
        if not by_name:
            self.need(operand, operand.kind, "sorts by")
        elif operand.mixed:
            for column in operand.columns:  # if that makes them all text, the next walk passes
                column.needs_spelling = not column.declared
            raise self.refuse(operand, "sorts {}, which mixes codes and numbers", "Write + 0 after it")
        else:
            self._edits[operand.nodes[0]] = ("order", self.converter(operand, operand.kind, "sorts by", True))

    def warn_of_text(self, operand: Operand) -> None:
        for column in operand.columns:
            if column.kind == "text" and (cell := column.in_the_way) is not None:
                cause = f"A query orders '{column.name}' as text, because it holds {shown(cell)}"
                remedy = f"Correct the cell, or {declaration(column, 'text')}"
                self.problems.append(Problem(cause, remedy, column.place(cell), warning=True))

    def converter(
        self, operand: Operand, kind: str, use: str, strict: bool, beside: Operand = NUMBER
    ) -> Convert:
        notations = [column.notation for column in operand.columns or beside.columns] or [Notation()]
        orders, marks = {each.date_order for each in notations}, {each.decimal for each in notations}
        mark = "." if not operand.columns else marks.pop() if len(marks) == 1 else None
        notation = replace(notations[0], decimal=mark, date_order=orders.pop() if len(orders) == 1 else None)
        notation.clocks = []
        real = use == "calculates with" and any(each.respelt or each.is_real for each in operand.columns)

        @lru_cache(maxsize=2**16, typed=True)
        def convert(cell: Any) -> Any:
            try:
                value = to_date(cell, notation) if kind == "date" else to_figure(cell, notation)
            except BadValue as bad:
                by_first_digits = use == "casts" and str(cell).lstrip(" +-.")[:1].isdigit()  # '12 kg'
                if (by_first_digits or not strict) and not isinstance(bad, Ambiguous):
                    return cell
                self._report(operand, cell, f"{use} {{}}", bad, kind)
                raise
            if notation.clocks and use in ("calculates with", "gives") and not notation.unit_named:
                notation.unit_named = True
                name, place = self._origin(operand, cell)
                cause = f"A query counts {shown(cell)} in {name} in hours"
                self.problems.append(Problem(cause, CLOCK_REMEDY, place, warning=True))
            return float(value) if real and isinstance(value, int) else value

        return convert

    def _origin(self, operand: Operand, cell: Any) -> tuple[str, Place]:
        for column in operand.columns:
            if place := column.place(cell):
                return f"'{column.name}'", place
        return (f"'{operand.columns[0].name}'" if operand.columns else "a value"), self.place

    def _report(self, operand: Operand, cell: Any, use: str, bad: BadValue, kind: str) -> None:
        if all(problem.warning for problem in self.problems):
            name, place = self._origin(operand, cell)
            cause, remedy = f"{shown(cell)} is not a {kind}", "Correct it"
            if isinstance(bad, Ambiguous):
                cause, remedy = f"it {bad.cause}", bad.remedy
            elif operand.columns:
                remedy += (
                    f", turn it into NULL with nullif(…, {shown(cell)}), or give the column a type in [types]"
                )
            self.problems.append(Problem(f"A query {use.replace('{}', name)}, but {cause}", remedy, place))

    def install(self, connection: sqlite3.Connection) -> str:
        """The query as it is run."""
        pieces = []
        for number, (node, (role, convert)) in enumerate(self._edits.items()):
            name, width = f"factmip_{number}", node.end - node.start
            if role == "order":
                connection.create_collation(name, _collation(convert))
            else:
                connection.create_function(name, 1, convert, deterministic=True)
            opening, closing = (" (", f") COLLATE {name} ") if role == "order" else (f" {name}(", ") ")
            pieces += [(node.start, 1, -width, opening), (node.end, 0, width, closing)]
        text = self.sql
        for at, *_, piece in sorted(pieces, reverse=True):
            text = text[:at] + piece + text[at:]
        return text


def declaration(column: SourceColumn, kind: str) -> str:
    return f'write {column.table}.{column.name} = "{kind}" under [types] in the map'


def _collation(convert: Convert) -> Callable[[str, str], int]:
    """Only the same spelling is equal, as SQLite may carry the collation into a join."""

    def compare(one: str, other: str) -> int:
        try:
            first, second = (
                (value is not None, value, each) for each in (one, other) for value in [convert(each)]
            )
        except BadValue:  # reported by `convert`; SQLite cannot be told
            return 0
        return (first > second) - (first < second)

    return compare
