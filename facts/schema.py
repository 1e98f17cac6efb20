"""A model's relations and settings: the one description that reading, checks and writing follow."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, SupportsIndex

from .columns import NO_DEFAULT, Column, Name
from .names import fold
from .problems import DataError, Problem, listed, suggest

Check = Callable[[Any], Iterable[Problem]]
"""A function of the `Facts`, which are built on this module and so cannot be named here."""
FileReader = Callable[[Path, int], Iterable[tuple[str, Sequence[Any], int | None]]]


def _refuse_twins(names: Sequence[str], what: str) -> None:
    seen = set()
    for name in names:
        if fold(name) in seen:
            raise DataError(f"Two {what} are called '{name}'", "Rename one of them")
        seen.add(fold(name))


class Relation:
    """A table of facts. The key is all `Name` columns unless given; an optional one may have no rows."""

    def __init__(
        self,
        name: str,
        columns: Sequence[Column],
        key: Sequence[str] | None = None,
        optional: bool = False,
        doc: str = "",
    ) -> None:
        self.name = name
        self.columns = tuple(columns)
        self.column_names = tuple(column.name for column in columns)
        identifiers = tuple(column.name for column in columns if isinstance(column, Name))
        self.key = tuple([key] if isinstance(key, str) else key or identifiers or self.column_names)
        self.optional = optional
        self.doc = doc
        if not columns:
            raise DataError(f"The relation '{name}' has no columns", "Give it at least one")
        _refuse_twins(self.column_names, f"columns of '{name}'")
        for part in self.key:
            self[part]

    def __getitem__(self, name: str) -> Column:
        for column in self.columns:
            if column.name == name:
                return column
        raise DataError(
            f"The relation '{self.name}' has no column '{name}'.{suggest(name, self.column_names)}",
            f"Its columns are {listed(self.column_names)}",
        )

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        return "SETTING" if self is SETTING else super().__reduce_ex__(protocol)  # it is told by identity

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(self.column_names)})"


@dataclass(frozen=True)
class Setting:
    """A scalar fact of kind str, int, float or list. With `default=None` it may stay unset."""

    name: str
    kind: type
    default: Any = NO_DEFAULT
    choices: Sequence[str] = ()
    min: float | None = None
    max: float | None = None
    above: float | None = None
    doc: str = ""

    @property
    def required(self) -> bool:
        return self.default is NO_DEFAULT


SETTING = Relation("setting", [Name("name"), Name("value", default="")], key=["name"], optional=True)


class Schema:
    """Relations and settings, with the model's own checks and file formats.

    `checks` run once the generic ones pass. `ampl` says where the symbols of AMPL data go, as in
    `{"PS": "orders", "pt": "operations(project, operation)"}`. `readers` maps a file suffix to a function
    of the path and its number among such files, which yields (relation, values, line).
    """

    def __init__(
        self,
        relations: Iterable[Relation],
        settings: Iterable[Setting] = (),
        checks: Iterable[Check] = (),
        ampl: Mapping[str, str | None] | None = None,
        readers: Mapping[str, FileReader] | None = None,
    ) -> None:
        self.relations = tuple(relations)
        self.settings = tuple(settings)
        self.checks = tuple(checks)
        self.ampl = dict(ampl or {})
        self.readers = {suffix.lower(): reader for suffix, reader in (readers or {}).items()}
        self.stored = (*self.relations, SETTING)
        _refuse_twins([relation.name for relation in self.stored], "relations")
        _refuse_twins([setting.name for setting in self.settings], "settings")
        self._by_name = {fold(relation.name): relation for relation in self.stored}
        self._by_name.setdefault("settings", SETTING)
        for relation in self.relations:
            for column in relation.columns:
                self.target(column)

    def find(self, name: str) -> Relation | None:
        """The relation of that name, in any letter case."""
        return self._by_name.get(fold(name))

    def target(self, column: Column) -> tuple[Relation, str] | None:
        """The relation and column that `column` references."""
        if column.references is None:
            return None
        name, _, target = column.references.partition(".")
        relation = self[name]
        if not target and len(relation.key) != 1:
            raise DataError(
                f"The column '{column.name}' references '{name}', whose key has several columns",
                f"Name one, as in '{name}.{relation.key[0]}'",
            )
        return relation, relation[target or relation.key[0]].name

    def __contains__(self, name: str) -> bool:
        return self.find(name) is not None

    def __getitem__(self, name: str) -> Relation:
        relation = self.find(name)
        if relation is None:
            names = [each.name for each in self.relations]
            raise DataError(
                f"There is no relation '{name}'.{suggest(name, names)}", f"The relations are {listed(names)}"
            )
        return relation

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.relations))
