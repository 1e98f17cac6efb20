"""Reads 'X[a,b]'. Members may hold commas and brackets, so the sets decide where one ends."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ....facts import DataError, suggest
from ....facts.problems import listed, shown
from ...algebra.indices import IndexSet
from ...algebra.sources import Member
from ...algebra.symbols import Variable
from ...assembly.columns import label
from ...assembly.instance import Instance


def variable_named(instance: Instance, name: str | Sequence[Member]) -> tuple[Variable, tuple[Member, ...]]:
    families = instance.model._variables
    if instance.model._file and isinstance(name, str):
        return _in_file(instance, name.strip())
    if isinstance(name, str):
        family, bracket, rest = name.strip().partition("[")
        if bracket and not rest.endswith("]"):
            raise DataError(f"The variable {shown(name)} lacks its closing bracket.", "Write it as X[a,b].")
        family, inside = family.strip(), rest[:-1]
        parts = [part.strip() for part in inside.split(",")] if inside.strip() else []
    else:
        family, *parts = [str(each) for each in name] or [""]
    if family not in families:
        raise DataError(
            f"There is no variable family {shown(family)}.{suggest(family, families)}",
            f"Use one of {listed(families, 40)}.",
        )
    variable = families[family]
    known = [{str(member): member for member in instance.members(over)} for over in variable.sets]
    if isinstance(name, str) and known:
        readings = list(_readings(inside, known, False)) or list(
            dict.fromkeys(_readings(inside, known, True))
        )
    else:
        fits = len(parts) == len(known) and all(
            part in members for part, members in zip(parts, known, strict=True)
        )
        readings = [tuple(members[part] for part, members in zip(parts, known, strict=True))] if fits else []
    if len(readings) > 1:
        example = label(family, [f'"{member}"' for member in readings[0]])
        raise DataError(f"{shown(name)} can be read in several ways.", f"Quote the members, as in {example}.")
    if not readings:
        raise _refusal(variable, parts, known)
    return variable, readings[0]


def _in_file(instance: Instance, name: str) -> tuple[Variable, tuple[Member, ...]]:
    """A file's variable goes by its own name. x[3,a] also finds x(3,a) and x_3_a."""
    owners = {
        str(member): (each, (member,))
        for each in instance.variables
        for member in instance.members(each.sets[0])
    }
    alike = [each for each in owners if each == name] or [
        each for each in owners if _words(each) == _words(name)
    ]
    if len(alike) != 1:
        raise DataError(
            f"There is no variable {shown(name)}.{suggest(name, owners)}",
            f"Use a name from the file, such as {listed(alike or owners)}.",
        )
    return owners[alike[0]]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name)


def _readings(text: str, known: Sequence[dict[str, Member]], loosely: bool) -> Iterator[tuple[Member, ...]]:
    """Loosely, spaces and quotes around a member do not count."""
    ends = [at for at, letter in enumerate(text) if letter == ","] if known[1:] else [len(text)]
    for end in ends:
        word = _bare(text[:end]) if loosely else text[:end]
        if word in known[0]:
            rests = _readings(text[end + 1 :], known[1:], loosely) if known[1:] else [()]
            yield from ((known[0][word], *rest) for rest in rests)


def _bare(word: str) -> str:
    word = word.strip()
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"" else word


def _refusal(variable: Variable, parts: Sequence[str], known: Sequence[dict[str, Member]]) -> DataError:
    sets: Sequence[IndexSet] = variable.sets
    form = label(variable.name, [over.name for over in sets])
    for part, over, members in zip(parts, sets, known, strict=True) if len(parts) == len(sets) else ():
        if _bare(part) not in members:
            return DataError(
                f"There is no {over.name} {shown(part)}.{suggest(part, members)}",
                f"Write {form}; the members of {over.name} are {listed(members) or 'none'}.",
            )
    return DataError(f"{variable.name} takes {len(sets)} indices and got {len(parts)}.", f"Write {form}.")
