"""The data sets of a case: one for each match of its globs, or each choice of its generator's parameters."""

import glob
import itertools
import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...facts import DataError, Facts, Options, read
from ...facts.settings import as_text
from ...hybrid import Model
from ...models import example, generate
from .cases import Case
from .document import Address
from .keys import READING_KEYS

_URL = re.compile(r"[A-Za-z][\w+.-]+://")
_RENAMED = re.compile(r"(\w+=)(.+)")


@dataclass(frozen=True)
class Origin:
    """`label` is what the set adds to its case's name. `read` takes the settings."""

    label: str
    address: Address
    read: Callable[[Mapping[str, Any]], Facts]


def combinations(axes: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
    for values in itertools.product(*axes.values()):
        yield dict(zip(axes, values, strict=True))


def labelled(values: Mapping[str, Any]) -> str:
    return "".join(f" {name}={as_text(value)}" for name, value in values.items())


def origins(case: Case, model: Model) -> Iterator[Origin]:
    if case["example"]:
        yield Origin("", case.address("example"), lambda settings: example(model).with_settings(settings))
    elif case.is_program:
        yield Origin("", case.address("model"), lambda settings: read(model.schema, {}, settings=settings))
    elif case["generate"]:
        yield from _generated(case, model)
    else:
        yield from _from_sources(case, model)


def _generated(case: Case, model: Model) -> Iterator[Origin]:
    def make(chosen: dict[str, Any], settings: Mapping[str, Any]) -> Facts:
        parameters = {name: value for name, value in chosen.items() if name != "seed"}
        return generate(model, parameters, chosen.get("seed", 0)).with_settings(settings)

    tables = case["generate"]
    for table in tables:
        varied = [
            name
            for name in table
            if any(len(table[name]) > 1 or other.get(name) != table[name] for other in tables)
        ]
        for chosen in combinations(table):
            label = labelled({name: chosen[name] for name in varied})
            yield Origin(label, case.address("generate"), partial(make, chosen))


def _from_sources(case: Case, model: Model) -> Iterator[Origin]:
    options = Options()
    for key in READING_KEYS:
        try:
            options = Options(**{key.removeprefix("dump_"): case[key]}).over(options)
        except DataError as error:
            case.document.blame(case.address(key), error)
            return
    mapping = case["map"] and case.path(case["map"])

    def make(sources: list[str], settings: Mapping[str, Any]) -> Facts:
        return read(model.schema, sources, settings=settings, map=mapping, options=options)

    for chosen in itertools.product(*(_matches(case, at) for at in range(len(case["sources"])))):
        label = "+".join(name for name, _ in chosen if name)
        yield Origin(
            label and f"/{label}", case.address("sources"), partial(make, [each for _, each in chosen])
        )


def _matches(case: Case, at: int) -> list[tuple[str, str]]:
    """The label and the source of everything that one entry of `sources` stands for."""
    written, relation = case["sources"][at], ""
    if _URL.match(written):
        return [("", written)]
    if not os.path.lexists(case.path(written)) and (renamed := _RENAMED.fullmatch(written)):
        relation, written = renamed.groups()
    path = case.path(written)
    if os.path.lexists(path) or not glob.has_magic(written):
        return [("", f"{relation}{path}")]
    found = case.document.matches(case.address("sources", at), written)
    return [(label, f"{relation}{each}") for label, each in found]
