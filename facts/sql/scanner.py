"""Tokens from a window that slides over the dump, so that memory does not grow with the file."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .. import limits
from ..problems import DataError, refusal, shown
from .dialects import Dialect, choose_dialect
from .opening import CUT_OFF

END, BREAK, EOF = ";", "<break>", "<eof>"
"""The keys that end a statement. A break is a GO line, Oracle's lone slash, or MySQL's own delimiter."""
ENDS = (END, BREAK, EOF)

_AHEAD = 4096
_COMMENT_MARK = re.compile(r"/\*|\*/")
_BREAKS = {
    "sqlserver": re.compile(r"GO(?:[ \t]+\d+)?[ \t;]*(?=--|[\r\n]|\Z)", re.IGNORECASE),
    "oracle": re.compile(r"/[ \t]*(?=[\r\n]|\Z)"),
}


class Token(NamedTuple):
    key: str
    """A word in capitals, a mark as it is, or <name>, <string>, <number>, <break> or <eof>."""
    text: str
    line: int
    begins_line: bool
    spaced: bool

    @property
    def name(self) -> str | None:
        """The table or column that the token can stand for."""
        if self.key == "<name>" or self.text.startswith("'"):
            return self.text[1:-1].replace(self.text[-1] * 2, self.text[-1])
        return self.text if self.key[0].isalnum() or self.key[0] in "_#@" else None


def key_set(keys: str) -> frozenset[str]:
    return frozenset(keys.split())


def spelt(tokens: list[Token]) -> str:
    return "".join(f" {token.text}" if token.spaced else token.text for token in tokens).strip()


@cache
def _token_pattern(dialect: Dialect) -> re.Pattern[str]:
    names = [dialect.quoted('"') if dialect.name == "mysql" else r'"(?>[^"]*+(?:""[^"]*+)*)"']
    blanks = [r"[\s\ufeff]+", r"--[^\n]*", r"\x1a\Z"]
    unclosed = [r"(?:[NnXxBbEeQq]|[Nn][Qq]|[Uu]&|_[a-z0-9]{3,9} ?)?'", '"']
    if dialect.name in ("mysql", "sqlite"):
        names.append("`(?>[^`]*+(?:``[^`]*+)*)`")
        unclosed.append("`")
    if dialect.name in ("sqlserver", "sqlite"):
        names.append(r"\[(?>[^\]]*+(?:\]\][^\]]*+)*)\]")
        unclosed.append(r"\[")
    if dialect.name == "mysql":
        # What stands in /*!40101 … */ is code.
        blanks += [r"#[^\n]*", r"/\*!(?!999999)\d*", r"\*/"]
    if dialect.name == "postgres":
        unclosed.append(r"\$(?:[^\W\d]\w*)?\$")
    groups = {
        "blank": "|".join(blanks),
        "comment": r"/\*",
        "string": dialect.string,
        "name": "|".join(names),
        "unclosed": "|".join(unclosed),
        "number": r"\d++(?!\w)",
        "word": r"[\w#@][\w$#@]*",
        "mark": ".",
    }
    return re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in groups.items()), re.DOTALL)


class Scanner:
    """`text[at:]` is what has not been read. Fast paths match there themselves and then call `move`."""

    def __init__(self, blocks: Iterator[str], file: str, dialect: str | None) -> None:
        self._blocks, self.file = blocks, file
        self.text, self.at, self.line = next(blocks, ""), 0, 1
        self.dialect = choose_dialect(self.text, dialect)
        self.delimiter = ";"
        self._dropped, self._last_line, self._last_end = 0, 0, 0
        self._next: Token | None = None

    @property
    def offset(self) -> int:
        return self._dropped + self.at

    def since(self, offset: int) -> str | None:
        """The text from an earlier offset to here, if the window still holds it."""
        return self.text[offset - self._dropped : self.at] if offset >= self._dropped else None

    def move(self, to: int) -> None:
        self._pass(to)
        self._next, self._last_line, self._last_end = None, self.line, self.offset

    def put_back(self, text: str, line: int) -> None:
        """Read this text next, which begins on that line."""
        self.text, self._dropped, self.at, self.line = text + self.text[self.at :], self.offset, 0, line
        self._next = None

    def more(self) -> bool:
        """Slide the window on. It doubles for a long token, which is then matched only a few times."""
        rest = self.text[self.at :]
        if len(rest) > limits.LINE_CHARACTERS:
            cause = (
                f"A value, comment or line is longer than the limit of {limits.LINE_CHARACTERS:,} characters"
            )
            raise self.error(cause, "Look for an unclosed quote, or dump without the large columns")
        blocks, size = [rest], 0
        while size <= len(rest) and (block := next(self._blocks, "")):
            blocks.append(block)
            size += len(block)
        if size:
            self.text, self._dropped, self.at = "".join(blocks), self.offset, 0
        return size > 0

    def peek(self) -> Token:
        if self._next is None:
            self._next = self._scan()
        return self._next

    def take(self) -> Token:
        token = self.peek()
        self.move(self.at + len(token.text))
        return token

    def accept(self, *keys: str) -> bool:
        found = self.peek().key in keys
        if found:
            self.take()
        return found

    def take_line(self) -> str:
        while (end := self.text.find("\n", self.at)) < 0 and self.more():
            pass
        line = self.text[self.at : end if end >= 0 else None]
        self.move(self.at + len(line))
        return line

    def error(self, cause: str, remedy: str, line: int | None = None) -> DataError:
        return refusal(cause, remedy, self.file, line or self.line)

    def unexpected(self, expected: str) -> DataError:
        token = self.peek()
        if token.key == EOF:
            return self.error(f"The file ends where {expected} should follow", CUT_OFF, self._last_line)
        return self.error(f"Here should be {expected}, not {shown(token.text)}", self.remedy)

    @property
    def remedy(self) -> str:
        return (
            "Check that the file is a whole SQL dump with its quotes closed. "
            f"It was read as {self.dialect.name}; name another dialect with --dump-dialect"
        )

    def _pass(self, to: int) -> None:
        self.line += self.text.count("\n", self.at, to)
        self.at = to

    def _scan(self) -> Token:
        pattern = _token_pattern(self.dialect)
        while True:
            if len(self.text) - self.at < _AHEAD:
                self.more()
            match = pattern.match(self.text, self.at)
            if match is None:
                return self._token(EOF, "")
            kind, text = match.lastgroup, match[0]
            if (kind == "unclosed" or match.end() == len(self.text)) and self.more():
                continue
            if kind == "blank":
                self._pass(match.end())
            elif kind == "comment":
                self._pass_comment()
            elif kind == "unclosed":
                raise self.error(f"The quote {text} that opens here is never closed", self.remedy)
            elif ending := self._break():
                return self._token(BREAK, ending)
            elif kind == "word":
                text = text.partition(self.delimiter)[0]
                return self._token(text.upper(), text)
            else:
                return self._token(text if kind == "mark" else f"<{kind}>", text)

    def _token(self, key: str, text: str) -> Token:
        return Token(key, text, self.line, self.line > self._last_line, self.offset > self._last_end)

    def _break(self) -> str | None:
        if self.delimiter != ";" and self.text.startswith(self.delimiter, self.at):
            return self.delimiter
        pattern = _BREAKS.get(self.dialect.name if self.dialect.certain else "sqlserver")
        match = pattern.match(self.text, self.at) if pattern and self.line > self._last_line else None
        return match[0] if match else None

    def _pass_comment(self) -> None:
        nests = self.dialect.name in ("postgres", "sqlserver")
        while True:
            depth, at = 1, self.at + 2
            while depth and (mark := _COMMENT_MARK.search(self.text, at)):
                depth += -1 if mark[0] == "*/" else nests
                at = mark.end() if nests or not depth else mark.start() + 1
            if not depth:
                return self._pass(at)
            if not self.more():
                raise self.error("The comment that opens here is never closed", CUT_OFF)
