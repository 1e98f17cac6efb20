"""Multi-shot clingo for a strategy: ground once, then solve under assumptions and learn nogoods."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, cast

import clingo

from ..errors import SolveError
from ..run.search import Search

# A predicate's name followed by its whole-number arguments.
Atom = tuple[str, *tuple[int, ...]]
Rows = Iterable[Sequence[int] | int]
Shown = Mapping[str, list[tuple[int, ...]]]

_LARGEST_INTEGER = 2**31 - 1
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Answer:
    """`exhausted` means that the search space is used up: with #minimize, the last model is then optimal."""

    status: Literal["satisfiable", "unsatisfiable", "unknown"]
    atoms: Shown = field(default_factory=dict)
    cost: tuple[int, ...] = ()
    exhausted: bool = False
    core: tuple[Atom, ...] = ()


class Logic:
    """`control` is clingo's own, for anything that is not wrapped here."""

    def __init__(
        self,
        search: Search,
        rules: Path | Sequence[Path],
        facts: Mapping[str, Rows],
        arguments: Sequence[str] = (),
        parts: Sequence[str] = (),
    ) -> None:
        self.search = search
        self.control = clingo.Control(["--warn=none", f"--seed={search.seed % 2**31}", *arguments])
        for path in [rules] if isinstance(rules, Path) else rules:
            self.control.add("base", [], path.read_text(encoding="utf-8"))
        self.control.add(
            "base", [], "".join(_fact(name, row) for name, rows in facts.items() for row in rows)
        )
        self.control.ground([(part, []) for part in ("base", *parts)])

    def ground(self, part: str, *arguments: int) -> None:
        self.control.ground([(part, [clingo.Number(argument) for argument in arguments])])

    def assign(self, external: Atom, value: bool) -> None:
        self.control.assign_external(_symbol(external), value)

    def forbid(self, true: Iterable[Atom], false: Iterable[Atom] = ()) -> None:
        """A nogood: never all of `true` with none of `false`."""
        needed = [self._literal(atom) for atom in true]
        if 0 not in needed:
            with self.control.backend() as backend:
                backend.add_rule([], needed + [-literal for literal in map(self._literal, false) if literal])

    def solve(
        self,
        true: Iterable[Atom] = (),
        false: Iterable[Atom] = (),
        conflicts: int | None = None,
        on_model: Callable[[Answer], bool | None] | None = None,
    ) -> Answer:
        """The last model under the assumptions. What was learnt stays, so a cut-short search can resume."""
        assumed = {self._literal(atom): atom for atom in true}
        if 0 in assumed:
            return Answer("unsatisfiable", exhausted=True, core=(assumed[0],))
        assumed |= {-literal: atom for atom in false if (literal := self._literal(atom))}
        self.control.configuration.solve.solve_limit = f"{conflicts or 'umax'},umax"  # type: ignore[union-attr]
        last: list[Answer] = []

        def note(model: clingo.Model) -> bool:
            last[:] = [Answer("satisfiable", _shown(model), tuple(model.cost))]
            return on_model is None or on_model(last[0]) is not False

        # A thread costs more than a short search, which needs no watching.
        watched = conflicts is None or conflicts > 5_000
        handle = self.control.solve(list(assumed), on_model=note, async_=watched, yield_=not watched)
        with cast(clingo.SolveHandle, handle) as handle:
            while watched and not handle.wait(_POLL_SECONDS):
                if self.search.stopped:
                    handle.cancel()
            for _ in () if watched else handle:
                pass
            outcome = handle.get()
            if outcome.unsatisfiable:
                core = tuple(assumed[literal] for literal in handle.core() if literal in assumed)
                return Answer("unsatisfiable", exhausted=True, core=core)
        if not last:
            return Answer("unknown")
        return Answer(
            "satisfiable", last[0].atoms, last[0].cost, bool(outcome.exhausted) and not outcome.interrupted
        )

    def _literal(self, atom: Atom) -> int:
        """0 for an atom that can never hold."""
        found = self.control.symbolic_atoms[_symbol(atom)]
        return 0 if found is None else found.literal


def _symbol(atom: Atom) -> clingo.Symbol:
    return clingo.Function(atom[0], [clingo.Number(argument) for argument in atom[1:]])


def _fact(name: str, row: Sequence[int] | int) -> str:
    arguments = row if isinstance(row, Sequence) else (row,)
    if any(abs(argument) > _LARGEST_INTEGER or argument != int(argument) for argument in arguments):
        raise SolveError(f"{name}{tuple(arguments)} does not fit clingo's 32-bit integers.")
    return (
        f"{name}({','.join(str(int(argument)) for argument in arguments)}).\n" if arguments else f"{name}.\n"
    )


def _shown(model: clingo.Model) -> Shown:
    atoms: defaultdict[str, list[tuple[int, ...]]] = defaultdict(list)
    for text in str(model).split():
        name, _, arguments = text.partition("(")
        atoms[name].append(tuple(map(int, arguments[:-1].split(","))) if arguments else ())
    return atoms
