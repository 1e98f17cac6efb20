"""The cases of a suite file, each with the defaults filled in and its model loaded."""

import glob
import importlib.util
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...facts import DataError
from ...facts.settings import type_settings
from ...hybrid import Model, program_name
from ...models import NAMES
from .document import Address, Document
from .keys import KEYS, PEER_SOLVER, ablated_form, checked
from .shipping import ModelFiles, gather

_ORIGINS = ("sources", "generate", "example")
_EXTRAS = {"highs": "highspy", "scip": "pyscipopt", PEER_SOLVER: "ortools"}


@dataclass
class Case:
    document: Document
    number: int
    own: dict[str, Any]
    shared: dict[str, Any]

    def __getitem__(self, key: str) -> Any:
        if key in ("set", "grid"):
            overridden = {*self.own.get("set", ()), *self.own.get("grid", ())}
            inherited = {
                name: each for name, each in self.shared.get(key, {}).items() if name not in overridden
            }
            return inherited | self.own.get(key, {})
        if key in _ORIGINS and any(self.own.get(origin) for origin in _ORIGINS):
            return self.own.get(key)
        return self.own.get(key, self.shared.get(key, KEYS[key][1]))

    @property
    def name(self) -> str:
        return str(self.own.get("name") or program_name(self["model"]) or Path(self["model"]).stem)

    @property
    def is_program(self) -> bool:
        """Whether the model is an MPS or LP file, which needs no data."""
        return program_name(self["model"]) is not None

    def address(self, key: str, *inner: str | int) -> Address:
        """Where the value in force is written: in the case, or else at the top of the file."""
        merged = key in ("set", "grid") and inner
        own = inner[0] in self.own.get(key, ()) if merged else key in self.own
        return ("case", self.number, key, *inner) if own or key not in self.shared else (key, *inner)

    def path(self, written: str) -> Path:
        return self.document.resolve(written)


def read_cases(document: Document) -> list[tuple[Case, ModelFiles]]:
    """The cases that hold no mistake. The others' mistakes are noted in the document."""
    shared = checked(document, (), document.values)
    shared_is_sound = not document.problems
    tables = document.values.get("case")
    if not (isinstance(tables, list) and tables and all(isinstance(each, dict) for each in tables)):
        document.mistake(
            ("case",), "The suite has no list of cases", "Start each case with the line [[case]]"
        )
        return []
    cases = []
    models: dict[tuple[str, ...], ModelFiles] = {}
    for number, table in enumerate(tables):
        known = len(document.problems)
        case = Case(document, number, checked(document, ("case", number), table), shared)
        for each in _for_each_file(case) if shared_is_sound and len(document.problems) == known else ():
            known = len(document.problems)
            if files := _model_of(each, models):
                _check_against(each, files)
                if len(document.problems) > known:
                    break  # the case's other files would repeat the mistake
                cases.append((each, files))
    return cases


def _for_each_file(case: Case) -> list[Case]:
    """A model that is a glob stands for a case for each MPS or LP file that it matches."""
    pattern = case["model"] or ""
    if not glob.has_magic(pattern) or case.path(pattern).exists():
        return [case]
    matches, prefix = case.document.matches(case.address("model"), pattern), case.own.get("name")
    found = [(Path(label).parent / stem, path) for label, path in matches if (stem := program_name(path))]
    if matches and not found:
        case.document.mistake(
            case.address("model"), f"'{pattern}' matches no MPS or LP file", "Check the pattern"
        )
    stems = Counter(name for name, _ in found)
    names = [
        Path(prefix or "", name if stems[name] == 1 else name.with_name(path.name)) for name, path in found
    ]
    return [
        replace(case, own=case.own | {"model": str(path.absolute()), "name": name.as_posix()})
        for name, (_, path) in zip(names, found, strict=True)
    ]


def _model_of(case: Case, models: dict[tuple[str, ...], ModelFiles]) -> ModelFiles | None:
    named = case["model"]
    if named is None:
        remedy = f'Add model = "NAME", with one of {", ".join(NAMES)} or the path of a .py, .mps or .lp file'
        case.document.mistake(case.address("model"), "This case names no model", remedy)
        return None
    extras = [case.path(each) for each in case["files"]]
    for at, path in enumerate(extras):
        if not path.is_file():
            case.document.mistake(case.address("files", at), f"There is no file {path}", "Check the path")
            return None
    key = (named, *case["files"])
    try:
        if key not in models:
            is_file = case.is_program or named.lower().endswith(".py")
            models[key] = gather(str(case.path(named)) if is_file else named, extras)
    except DataError as error:
        case.document.blame(case.address("model"), error)
    return models.get(key)


def _check_against(case: Case, files: ModelFiles) -> None:
    document, model = case.document, files.load()
    try:
        model.ask(case["question"])
    except DataError as error:
        document.blame(case.address("question"), error)
    origins = [key for key in _ORIGINS if case[key]]
    if case.is_program and origins:
        document.mistake(
            case.address(origins[0]), "An MPS or LP file holds its own data", f"Remove '{origins[0]}'"
        )
    elif not case.is_program and len(origins) != 1:
        cause = (
            f"This case has both '{origins[0]}' and '{origins[1]}'" if origins else "This case has no data"
        )
        remedy = 'Give it one of sources = ["PATH"], generate = { NAME = VALUE } and example = true'
        document.mistake(case.address(origins[1] if origins else "sources"), cause, remedy)
    for form in sorted({ablated_form(name) for name in case["ablate"]}):
        if form not in case["forms"] or case["solvers"] == [PEER_SOLVER]:
            remedy = f"Add \"{form}\" to 'forms', with a MIP solver, or write ablate = []"
            document.mistake(case.address("ablate"), f"An ablation is compared with the {form} form", remedy)
    _check_solvers(case, files)
    _check_settings(case, model)
    _check_parameters(case, model)


def _check_solvers(case: Case, files: ModelFiles) -> None:
    for at, solver in enumerate(case["solvers"]):
        address = case.address("solvers", at)
        if solver == PEER_SOLVER and not files.has_peer:
            cause = f"There is no CP-SAT model of '{case['model']}'"
            case.document.mistake(
                address, cause, f"Give case '{case.name}' its own list of solvers, without it"
            )
        elif solver in _EXTRAS and importlib.util.find_spec(_EXTRAS[solver]) is None:
            cause = f"The solver '{solver}' needs the package '{_EXTRAS[solver]}', which is not installed"
            case.document.mistake(address, cause, f"Install it: pip install 'factmip[{solver}]'")


def _check_settings(case: Case, model: Model) -> None:
    scalars = {setting.name.lower() for setting in model.schema.settings if setting.kind is not list}
    values = [(case.address("set", name), name, value) for name, value in case["set"].items()]
    for name, choices in case["grid"].items():
        values += [(case.address("grid", name, at), name, value) for at, value in enumerate(choices)]
        if name in case["set"]:
            case.document.mistake(case.address("grid", name), f"'{name}' is also in 'set'", "Remove one")
    for address, name, value in values:
        if isinstance(value, list) and name in scalars:
            remedy = f"To try several, write grid = {{ {name} = [...] }}"
            case.document.mistake(address, f"The setting '{name}' takes one value, not a list", remedy)
        else:
            type_settings(
                model.schema.settings, [(name, value, case.document.place(address))], case.document.problems
            )


def _check_parameters(case: Case, model: Model) -> None:
    declared = (*model.schema.settings, *model.kit.parameters)
    if case["generate"] and model.kit.generate is None:
        cause = f"Model {model.name} has no generator"
        case.document.mistake(case.address("generate"), cause, "Give the case sources")
        return
    for at, table in enumerate(case["generate"] or ()):
        inner = (at,) if len(case["generate"]) > 1 else ()
        for name, choices in table.items():
            place = case.document.place(case.address("generate", *inner, name))
            type_settings(
                declared, [(name, each, place) for each in choices if name != "seed"], case.document.problems
            )
