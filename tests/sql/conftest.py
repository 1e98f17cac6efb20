import pytest

from factmip.facts import DataError, Options
from factmip.facts.readers.batch import Reading
from support.dumps import tables_of


class Dumps:
    """Reads dumps that are given as text."""

    def __init__(self, path):
        self.path = path

    def __call__(self, script, wants=lambda table: True, **options):
        self.path.write_bytes(script if isinstance(script, bytes) else script.encode())
        self.reading = Reading(Options(**options), wants=wants)
        return tables_of(self.path, self.reading)

    def refused(self, script, **options):
        with pytest.raises(DataError) as caught:
            self(script, **options)
        return str(caught.value).replace(str(self.path), "dump.sql")

    @property
    def warnings(self):
        return "\n".join(map(str, self.reading.problems)).replace(str(self.path), "dump.sql")


@pytest.fixture
def dump(tmp_path):
    return Dumps(tmp_path / "dump.sql")
