"""A dump, statement by statement: tables and rows are taken, and the rest is counted and skipped."""

import re
from collections.abc import Iterator
from pathlib import Path

from ..problems import DataError, Place, shown
from ..readers.batch import Batch, Reading
from .alterations import alter
from .catalog import Catalog, DumpTable
from .collector import Collector
from .copying import layout_of, read_copy
from .definitions import define
from .inserts import Inserts
from .opening import CUT_OFF, text_blocks
from .phrases import group_at, keys, path_at
from .revisions import RUN_IT
from .scanner import BREAK, END, EOF, Scanner, Token, spelt
from .statements import STARTERS, object_of, plain_body, take_in_block, take_statement
from .verbs import CHANGES_ROWS, CLIENT_COMMANDS, INCLUDE, VERBS, filled_tables


def read_dump(path: Path, reading: Reading) -> Iterator[Batch]:
    blocks = text_blocks(path, reading)
    try:
        yield from _Dump(Scanner(blocks, str(path), reading.options.dialect), reading).batches()
    finally:
        blocks.close()


class _Dump:
    def __init__(self, scanner: Scanner, reading: Reading) -> None:
        self.scanner, self.reading = scanner, reading
        self.catalog, self.collector = Catalog(reading, scanner.file), Collector(reading, scanner)
        self.inserts = Inserts(scanner, self.catalog, self.collector)

    def batches(self) -> Iterator[Batch]:
        try:
            yield from self._statements()
        except DataError:
            self.reading.incomplete = True
            yield from self.collector.finish()
            yield from self.collector.revisions.finish()
            raise
        yield from self.collector.finish()
        yield from self.collector.revisions.finish()
        for table in self.catalog.unattached:
            if parents := [each.name for each in table.receivers() if each is not table]:
                cause = (
                    f"The rows of '{table.name}' came in an earlier file, and are missing from '{parents[0]}'"
                )
                self._report(cause, "Name the file with the schema first", warning=True)
        if not self.catalog.tables:
            remedy = "Check that it is a dump with CREATE TABLE, INSERT or COPY statements"
            raise self.scanner.error("The file holds no tables and no rows", remedy, 1)
        self.catalog.naming.report_clashes()
        for table in self.catalog.tables:
            names = [column.name for column in table.columns or ()] or None
            yield Batch(table.name, names, [], self.scanner.file, None, table.line)

    def _statements(self) -> Iterator[Batch]:
        scanner, blocks = self.scanner, 0
        while (first := scanner.peek()).key != EOF:
            blocks *= first.key != BREAK
            if scanner.accept(END, BREAK):
                continue
            self.catalog.line = first.line
            if first.key in ("INSERT", "REPLACE"):
                yield from self.inserts.read()
                self._report_unread(self.inserts.unread, "a query")
            elif blocks or (scanner.dialect.name == "oracle" and first.key in ("BEGIN", "DECLARE")):
                self.inserts.interrupt()
                tokens = take_in_block(scanner)
                opens = len(tokens) == 1 and first.key in ("BEGIN", "DECLARE") and scanner.peek().key != END
                blocks += opens - (first.key == "END")
                yield from self._other(tokens)
            elif first.key in CLIENT_COMMANDS[scanner.dialect.name] or first.key[0] in "\\.:@":
                self.inserts.interrupt()
                yield from self._client_command(first)
                continue
            elif first.key in VERBS or first.key in STARTERS:
                self.inserts.interrupt()
                yield from self._other(take_statement(scanner))
            else:
                raise scanner.unexpected("a SQL statement")
            if scanner.peek().key == EOF and first.key != "COPY" and scanner.dialect.name != "sqlserver":
                self._report("The last statement has no semicolon", CUT_OFF, warning=True)

    def _client_command(self, first: Token) -> Iterator[Batch]:
        """A line for psql, sqlcmd, SQL*Plus, mysql or sqlite3."""
        scanner = self.scanner
        line = scanner.take_line().strip()
        words = line.rstrip(";").split()
        if line.lower().startswith("\\copy"):
            command = Scanner(iter([line[1:]]), scanner.file, "postgres")
            command.line = first.line
            yield from self._copy(take_statement(command))
            return
        self.reading.skipped["client command"] += 1
        if first.key == "DELIMITER":
            scanner.delimiter = [*line.split(), ";"][1]
        elif words[0] in ("\\c", "\\connect") and len(words) > 1:
            self.catalog.connect(words[-1].strip('"') if words[1].startswith("-") else words[1].strip('"'))
        elif INCLUDE.match(line):
            cause = f"{shown(line)} brings in another file, which is not read"
            self._report(cause, "Name that file as a source too", warning=True)
        if re.search(r";\s*INSERT\b", line, re.IGNORECASE) and first.key == "SET":
            raise scanner.error("An INSERT shares its line with a command", "Give it a line of its own")

    def _other(self, tokens: list[Token]) -> Iterator[Batch]:
        verb = tokens[0].key
        kind, at = object_of(tokens) if verb in ("CREATE", "ALTER", "DROP") else ("", 1)
        path, after = path_at(tokens, at)
        if verb == "COPY":
            yield from self._copy(tokens)
            return
        if body := plain_body(tokens):
            self.scanner.put_back(body, tokens[1].line)
            return
        if (verb, kind) == ("CREATE", "TABLE") and "VIRTUAL" not in keys(tokens[:at]):
            if path is None or after == len(tokens):
                raise self.scanner.error("The CREATE TABLE is not complete", CUT_OFF, tokens[0].line)
            yield from self.collector.finish()
            table = self.catalog.table(path)
            if not define(table, tokens, after, self.catalog, self.scanner.dialect):
                self._report_unread(table, "a query")
            elif "FOREIGN" in keys(tokens[:at]):
                self._warn_of_no_rows(table.name, "foreign table", table.wanted)
            return
        self.reading.skipped[f"{verb} {kind}".strip()] += 1
        if (verb, kind) == ("ALTER", "TABLE") and path and (found := self.catalog.find(path)):
            yield from self.collector.finish()
            alter(found, tokens[after:], self.catalog, self.scanner.dialect, self.collector.revisions)
        elif verb == "SET" or keys(tokens[:2]) == ["ALTER", "SESSION"]:
            yield from self._set(spelt(tokens))
        elif verb == "USE" and path and self.scanner.dialect.name == "mysql":
            self.catalog.database = path[1]
        elif verb == "USE" and path:
            self.catalog.connect(path[1])
        elif (verb, kind) == ("CREATE", "VIEW") and path:
            self._warn_of_no_rows(path[1], "view", self.catalog.naming.asked_for(path[1]))
        elif verb in CHANGES_ROWS and kind in ("", "TABLE"):
            self._warn_of_change(tokens)
        for filled in filled_tables(tokens):
            self._report_unread(self.catalog.table(filled), "another file or a program")

    def _warn_of_no_rows(self, name: str, what: str, wanted: bool) -> None:
        if wanted:
            cause = f"'{name}' is a {what}, whose rows a dump does not hold"
            self._report(cause, "Put its query in a map, or read the database by its URL", warning=True)

    def _copy(self, tokens: list[Token]) -> Iterator[Batch]:
        path, at = path_at(tokens, 1)
        columns, at = group_at(tokens, at)
        if path is None or keys(tokens[at : at + 1]) == ["TO"]:
            self.reading.skipped["COPY TO"] += 1
        elif keys(tokens[at : at + 2]) != ["FROM", "STDIN"]:
            self._report_unread(self.catalog.table(path), "another file or a program")
        else:
            table = self.catalog.table(path)
            names = tuple(part[0].name or "" for part in columns or [] if part) or None
            layout = layout_of(tokens[at + 2 :], self.scanner)
            yield from self.collector.open(table, names, copied=True)
            yield from read_copy(self.scanner, self.collector, self.collector.rows_of(table), layout)

    def _set(self, statement: str) -> Iterator[Batch]:
        if (dialect := self.scanner.dialect.after(statement)) != self.scanner.dialect:
            yield from self.collector.finish()
            self.scanner.dialect = dialect

    def _warn_of_change(self, tokens: list[Token]) -> None:
        verb = tokens[0].key
        if verb == "ROLLBACK":
            changed = [table for table in self.catalog.tables if table.wanted and table.has_rows]
        else:
            path, _ = path_at(tokens, 2 if keys(tokens[1:2]) in (["FROM"], ["TABLE"]) else 1)
            table = self.catalog.find(path) if path else None
            changed = [table] if table and table.wanted and table.has_rows else []
        if changed:
            cause = f"This {verb} is not carried out, so '{changed[0].name}' keeps its rows as inserted"
            self._report(cause, RUN_IT, warning=True)

    def _report_unread(self, table: DumpTable | None, source: str) -> None:
        if table and table.receivers():
            cause = f"The rows of '{table.name}' come from {source}, and a dump is never executed"
            self._report(cause, "Run the script and dump its result, or read the database by its URL")
            self.reading.incomplete = True

    def _report(self, cause: str, remedy: str, warning: bool = False) -> None:
        self.reading.report(cause, remedy, Place(self.scanner.file, self.catalog.line), warning=warning)
