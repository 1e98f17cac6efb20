"""The names under which the tables of several schemas are handed on."""

from ..problems import Place, listed
from ..readers.batch import Reading


class Naming:
    """A table goes by its own name, or by schema.table where a map asks for that or the name is taken."""

    def __init__(self, reading: Reading, file: str) -> None:
        self._reading, self._file = reading, file
        self._takes_all = reading.takes_all
        self._namesakes: dict[str, list[str]] = {}
        self._chosen: set[str] = set()

    def asked_for(self, name: str) -> bool:
        return not self._takes_all and self._reading.wants(name)

    def name(self, schema: str, table: str) -> str:
        """To be asked once for each table."""
        full = f"{schema}.{table}" if schema else table
        namesakes = self._namesakes.setdefault(table.casefold(), [])
        namesakes.append(full)
        if schema and self.asked_for(full):
            self._chosen.add(table.casefold())
            return full
        return table if len(namesakes) == 1 else full

    def report_clashes(self) -> None:
        for table, namesakes in self._namesakes.items():
            if len(namesakes) > 1 and table not in self._chosen and self._reading.wants(table):
                cause = f"Several tables are called '{table}': {listed(namesakes)}"
                remedy = f'Choose one in a map, as table = "{namesakes[-1]}", or in double quotes in a query'
                if self._takes_all:
                    remedy = "The first has the short name, and the others keep their schema's"
                self._reading.report(cause, remedy, Place(self._file), warning=self._takes_all)
