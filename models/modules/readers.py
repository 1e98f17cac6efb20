"""The two file formats of the line-balancing benchmarks. Each file is one product."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from ...facts import DataError, Place, Problem, suggest

Row = tuple[str, tuple[object, ...], int]  # relation, values, line

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_ARC = r"([^\s,;]+)\s*[,;\s]\s*([^\s,;]+)"
_ALB_SETTINGS = {"cycle time": "cycle_time", "number of stations": "machines"}
_ALB_SECTIONS = ("number of tasks", *_ALB_SETTINGS, "order strength", "task times", "precedence relations")


def read_alb(path: Path, ordinal: int) -> Iterator[Row]:
    """Sections headed `<task times>` and so on, up to `<end>`."""
    product = str(ordinal)
    sections = _sections(path)
    for section, setting in _ALB_SETTINGS.items():
        for line, text in sections.get(section, []):
            (value,) = _fields(path, line, text, f"({_NUMBER})", f"the {section}")
            yield "setting", (setting, _number(value)), line
    times = sections.get("task times")
    if not times:
        raise _refusal(path, None, "the file has no task times", "Add a <task times> section.")
    for line, text in sections.get("number of tasks", []):
        (count,) = _fields(path, line, text, r"(\d+)", "the number of tasks")
        if int(count) != len(times):
            cause = f"the file announces {count} tasks and gives times for {len(times)}"
            raise _refusal(path, line, cause, "Correct the number, or the <task times> section.")
    for line, text in times:
        task, time = _fields(
            path, line, text, rf"([^\s:;]+)[\s:;]+({_NUMBER})", "a task and its time, as in '3 140'"
        )
        yield "task_times", (product, task, _number(time)), line
    yield from _arcs(path, product, sections.get("precedence relations", []))


def read_in2(path: Path, ordinal: int) -> Iterator[Row]:
    """The number of tasks, a time a line, then arcs up to the optional end mark `-1,-1`."""
    product = str(ordinal)
    lines = _lines(path)
    end = next((i for i, (_, text) in enumerate(lines) if re.match(r"-1\s*[,;\s]\s*-1\b", text)), len(lines))
    if not end:
        raise _refusal(path, None, "the file has no tasks", "Start it with the number of tasks.")
    count = int(_fields(path, *lines[0], r"(\d+)", "the number of tasks")[0])
    times, arcs = lines[1:end][:count], lines[1:end][count:]
    if len(times) < count:
        cause = f"the file announces {count} tasks and ends after {len(times)} times"
        raise _refusal(path, lines[0][0], cause, "Correct the number, or add the missing times.")
    for task, (line, text) in enumerate(times, 1):
        # No decimal comma here: where a time is missing, the arc 1,2 would pass for one.
        wanted = f"the time of task {task} of {count}, with a point before any decimals"
        (time,) = _fields(path, line, text, f"({_NUMBER.replace('[.,]', '[.]')})", wanted)
        yield "task_times", (product, str(task), _number(time)), line
    yield from _arcs(path, product, arcs)


def _sections(path: Path) -> dict[str, list[tuple[int, str]]]:
    sections: dict[str, list[tuple[int, str]]] = {}
    name = None
    for line, text in _lines(path):
        if heading := re.match(r"<([^<>]*)>", text):
            name = " ".join(heading[1].lower().split())
            if name == "end":
                return sections
            text = text[heading.end() :].strip()
        if not text:
            continue
        if name is None:
            raise _refusal(
                path, line, f"{text[:40]!r} is in no section", "Start the file with <number of tasks>."
            )
        if name not in _ALB_SECTIONS:
            remedy = "Remove it: the model has no such condition." + suggest(name, _ALB_SECTIONS)
            raise _refusal(path, line, f"the section <{name}> is not supported", remedy)
        sections.setdefault(name, []).append((line, text))
    raise _refusal(
        path, None, "the file has no <end> mark, so it may be cut short", "If it is whole, add <end>."
    )


def _arcs(path: Path, product: str, lines: list[tuple[int, str]]) -> Iterator[Row]:
    for line, text in lines:
        before, after = _fields(path, line, text, _ARC, "two tasks in order, as in '3,7'")
        yield "precedes", (product, before, after), line


def _lines(path: Path) -> list[tuple[int, str]]:
    """The lines that are not blank, with their numbers, up to any DOS end-of-file mark."""
    data = path.read_bytes()
    try:
        text = data.decode(
            "utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = data.decode("cp850")
    lines = re.split(r"\r\n|\r|\n", text.partition("\x1a")[0])
    return [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]


def _fields(path: Path, line: int, text: str, pattern: str, wanted: str) -> tuple[str, ...]:
    if found := re.fullmatch(pattern, text):
        return found.groups()
    raise _refusal(path, line, f"cannot read {text[:40]!r}", f"Write {wanted}.")


def _number(text: str) -> int | float:
    return int(text) if text.isdigit() else float(text.replace(",", "."))


def _refusal(path: Path, line: int | None, cause: str, remedy: str) -> DataError:
    return DataError([Problem(cause, remedy, Place(str(path), line))])
