"""Multi-shot clingo for a strategy: ground, solve within a limit, ground more and solve again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, cast

import clingo

from ..errors import SolveError
from ..run.search import Search

Rows = Iterable[Sequence[int] | int]
Shown = Mapping[str, list[tuple[int, ...]]]

_LARGEST_INTEGER = 2**31 - 1
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class LogicAnswer:
    """`atoms` has the shown atoms' arguments by predicate, and `cost` the sums under #minimize.

    `exhausted` means that the search space is used up: with #minimize, the model is then optimal.
    """

    status: Literal["satisfiable", "unsatisfiable", "unknown"]
    atoms: Shown = field(default_factory=dict)
    cost: tuple[int, ...] = ()
    exhausted: bool = False


class Logic:
    """A clingo program that obeys the search's limit, Ctrl-C and seed.

    `rules` is the text of a program, or its files. `facts` gives each predicate's rows of integers.
    `arguments` are clingo's command-line options, and `parts` the `#program` parts to ground beside `base`.
    Show only atoms whose arguments are integers. `control` is clingo's own, for anything else.
    """

    def __init__(
        self,
        search: Search,
        rules: str | Path | Sequence[Path],
        facts: Mapping[str, Rows],
        arguments: Sequence[str] = (),
        parts: Sequence[str] = (),
    ) -> None:
        self.search = search
        self.control = clingo.Control(["--warn=none", f"--seed={search.seed % 2**31}", *arguments])
        for part in [rules] if isinstance(rules, str | Path) else rules:
            self.control.add("base", [], part if isinstance(part, str) else part.read_text(encoding="utf-8"))
        self.control.add(
            "base", [], "".join(_fact(name, row) for name, rows in facts.items() for row in rows)
        )
        self.control.ground([(part, []) for part in ("base", *parts)])

    def ground(self, part: str, *arguments: int) -> None:
        """Ground one more `#program` part."""
        self.control.ground([(part, [clingo.Number(argument) for argument in arguments])])

    def solve(
        self,
        conflicts: int | None = None,
        on_model: Callable[[LogicAnswer], bool | None] | None = None,
        assuming: Iterable[tuple[str, *tuple[int, ...]]] = (),
    ) -> LogicAnswer:
        """The last model found, within so many conflicts and the search's limit.

        `on_model` sees every model, and ends the search by returning False. What was learnt stays, so a
        search that was cut short resumes at the next call. `assuming` holds atoms true for this call alone,
        each as its predicate and arguments.
        """
        self.control.configuration.solve.solve_limit = f"{conflicts or 'umax'},umax"  # type: ignore[union-attr]
        last: list[LogicAnswer] = []
        held = [(clingo.Function(name, list(map(clingo.Number, row))), True) for name, *row in assuming]

        def note(model: clingo.Model) -> bool:
            last[:] = [LogicAnswer("satisfiable", _shown(model), tuple(model.cost))]
            return on_model is None or on_model(last[0]) is not False

        # A thread costs more than a short search, which needs no watching.
        watched = conflicts is None or conflicts > 5_000
        handle = self.control.solve(held, on_model=note, async_=watched, yield_=not watched)
        with cast(clingo.SolveHandle, handle) as handle:
            while watched and not handle.wait(_POLL_SECONDS):
                if self.search.stopped:
                    handle.cancel()
            for _ in () if watched else handle:
                pass
            outcome = handle.get()
            if outcome.unsatisfiable:
                return LogicAnswer("unsatisfiable", exhausted=True)
        if not last:
            return LogicAnswer("unknown")
        return LogicAnswer(
            "satisfiable", last[0].atoms, last[0].cost, bool(outcome.exhausted) and not outcome.interrupted
        )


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
