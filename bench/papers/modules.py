"""Yelles-Chaouche, Gurevsky, Brahimi and Dolgui: two products of 20 tasks, from the set of Otto et al."""

from pathlib import Path
from statistics import fmean
from typing import Any

from ...facts import Facts, read
from ...hybrid import Result
from ...models.modules.schema import SCHEMA
from .study import Study, figures
from .verdicts import ELSEWHERE, Table, settled

PAPER = figures("modules")
PAIRS = range(1, PAPER["results"]["instances"] + 1)
PAIRING = "The paper does not say how it paired the files; we pair files i and i + 1."
SOURCE = "assembly-line-balancing.de (Otto, Otto and Scholl 2013; the 20-task .alb files go in a folder n20)"

_QUICK_STEP = 16


def otto_family(folder: Path, tasks: int, first: int, products: int, max_tasks: int) -> Facts:
    """Consecutive files of the set as the products of one family."""
    names = (f"instance_n={tasks}_{number}.alb" for number in range(first, first + products))
    return read(SCHEMA, [folder / f"n{tasks}" / name for name in names], settings={"max_tasks": max_tasks})


def reproduce(study: Study) -> None:
    if (folder := study.folder("otto", "results", SOURCE)) is None:
        return
    pairs = sorted({*PAIRS[::_QUICK_STEP], *map(int, PAPER["optima"])}) if study.quick else PAIRS
    table = study.table("results", "Two products of 20 tasks")
    runs = {}
    for printed in PAPER["results"]["rows"]:
        size = printed["max_tasks"]
        runs[size] = {first: study.solve(otto_family(folder, 20, first, 2, size)) for first in pairs}
        _summary(table, printed, list(runs[size].values()))
    if study.quick:
        study.skip("results", f"--quick solves {len(pairs)} of the {len(PAIRS)} pairs.")
    table = study.table("optima", "Optima that CP-SAT proves; the paper prints none", reference=True)
    for first, optima in PAPER["optima"].items():
        for size, optimum in zip(runs, optima, strict=True):
            case = f"files {first} and {int(first) + 1}, max_tasks={size}"
            table.answer(case, optimum, runs[size][int(first)], better="lower")


def _summary(table: Table, printed: dict[str, Any], results: list[Result]) -> None:
    case = f"max_tasks={printed['max_tasks']}"
    proven = [result for result in results if settled(result)]
    gaps = [1 if result.gap is None else result.gap for result in results if not settled(result)]
    if len(results) == len(PAIRS):
        measure, paper, ours = f"proven of {len(PAIRS)}", printed["proven"], len(proven)
    else:
        measure = "proven, %"
        paper, ours = round(100 * printed["proven"] / len(PAIRS)), round(100 * len(proven) / len(results))
    seconds = round(fmean(result.seconds["total"] for result in proven), 3) if proven else None
    gap = round(100 * fmean(gaps), 1) if gaps else 0
    for row in (
        (measure, paper, ours),
        ("mean seconds", printed["seconds"], seconds),
        ("mean gap of the rest, %", printed["gap"], gap),
    ):
        table.compare(case, *row, comparable=False, why=ELSEWHERE, note=PAIRING)
