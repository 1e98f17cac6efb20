"""A suite file, checked and expanded into runs, with every instance's facts as they were at that moment."""

import itertools
import math
import os
import pickle
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path

from ...facts import DataError, Facts
from .cases import Case, read_cases
from .document import Document
from .origins import Origin, combinations, labelled, origins
from .runs import Instance, Run, methods_of
from .shipping import ModelFiles

MAX_RUNS = 1_000_000


class Suite:
    """Raises DataError with every mistake and its line. `progress` counts the data sets read."""

    def __init__(
        self,
        path: str | Path,
        progress: Callable[[int, int], None] | None = None,
        data: str | Path | None = None,
    ) -> None:
        self.runs: list[Run] = []
        self.warnings: list[str] = []
        # The facts of a large suite do not fit in memory. A file without a name leaves nothing behind.
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        self._spans: dict[str, tuple[int, int]] = {}
        self._names: set[str] = set()
        try:
            self._expand(Document(Path(path), Path(data) if data else None), progress)
        except BaseException:
            self.close()
            raise
        # One whole round after another, so that a batch cut short covers every case and drift hits all alike.
        self.runs.sort(key=lambda run: run.repeat)

    def packed_facts(self, instance: Instance) -> bytes:
        start, length = self._spans[instance.facts_hash]
        return os.pread(self._spool.fileno(), length, start)

    def close(self) -> None:
        self._spool.close()

    def _expand(self, document: Document, progress: Callable[[int, int], None] | None) -> None:
        sets: list[tuple[Case, ModelFiles, Origin]] = []
        room = MAX_RUNS
        for case, files in read_cases(document):
            each = len(methods_of(case)) * case["repeats"] * math.prod(map(len, case["grid"].values()))
            found = list(itertools.islice(origins(case, files.load()), room // each + 1))
            if len(found) * each > room:
                cause = f"With this case the suite has more than {MAX_RUNS:,} runs"
                document.mistake(("case", case.number), cause, "Shorten its lists, or split the suite")
                document.conclude()
            room -= len(found) * each
            sets += [(case, files, origin) for origin in found]
        for done, (case, files, origin) in enumerate(sets):
            if progress is not None:
                progress(done, len(sets))
            self._add(case, files, origin)
        document.conclude()

    def _add(self, case: Case, files: ModelFiles, origin: Origin) -> None:
        question, methods = files.load().ask(case["question"]).name, methods_of(case)
        facts, digest = None, ""
        for chosen in combinations(case["grid"]):
            name, settings = f"{case.name}{origin.label}{labelled(chosen)}", case["set"] | chosen
            if name in self._names:
                remedy = "Give each case a name of its own"
                case.document.mistake(case.address("name"), f"The name '{name}' is used twice", remedy)
                return
            self._names.add(name)
            try:
                facts = origin.read(settings) if facts is None else facts.with_settings(settings)
            except DataError as error:
                case.document.blame(origin.address, error, f"In '{name}': ")
                return
            digest = digest or self._keep(facts)
            self.warnings += [f"In '{case.name}{origin.label}': {warning}" for warning in facts.warnings]
            instance = Instance(
                name, case.name, files, question, digest, facts.settings, facts.given_settings
            )
            self.runs += [
                Run(instance, method, seed, repeat)
                for repeat in range(1, case["repeats"] + 1)
                for method, seed in methods
            ]

    def _keep(self, facts: Facts) -> str:
        digest = facts.digest()
        if digest not in self._spans:
            rows = {relation.name: facts.rows(relation.name) for relation in facts.schema.relations}
            packed = zlib.compress(pickle.dumps(rows), 1)
            self._spans[digest] = (self._spool.tell(), len(packed))
            self._spool.write(packed)
            self._spool.flush()
        return digest


def unpack_facts(packed: bytes) -> dict[str, list[tuple[object, ...]]]:
    rows: dict[str, list[tuple[object, ...]]] = pickle.loads(zlib.decompress(packed))
    return rows
