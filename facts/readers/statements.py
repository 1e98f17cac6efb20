"""The general syntax of facts: comments, quoted names, facts over several lines, pools and ranges."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import product

from .. import limits
from ..problems import Place, shown
from ..values.numerals import BadValue
from .batch import Reading

Fact = tuple[str, Sequence[str | None], int]
Token = tuple[str, str]

_TOKEN = re.compile(
    r"""[\s\ufeff\x1a]*+(?:
      (?P<block>%\*|/\*) | (?P<end>%|\Z)
    | (?P<text>"(?:[^"\\\n]++|\\.)*+"|'(?:[^'\\\n]++|\\.|'')*+')
    | (?P<number>[+-]?\d++(?:\.\d++)?(?:[eE][+-]?\d++)?(?!\w))
    | (?P<word>\#?\w++'*+)
    | (?P<mark>\.\.|:-|\S))""",
    re.VERBOSE,
)
_NEW_FACT = re.compile(r"\s*[a-z]\w*\(")
_ESCAPE = re.compile(r"\\x([0-9a-fA-F]{1,5})\\|\\(.)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "'": "'"}
_HARMLESS = ("#show", "#defined", "dynamic", "discontiguous", "multifile")
_FORM = "Write each fact as name(value, ...) with a full stop, and quote a name that is not a lower-case word"
_MOST_TOKENS = 4 * limits.EXPANDED_FACTS


class Quoted(str):
    """Text that was in quotes, and so is no number."""


class Statements:
    """Takes a file line by line. A broken statement is reported, and reading goes on with the next."""

    def __init__(self, file: str, reading: Reading) -> None:
        self._file, self._reading = file, reading
        self._tokens: list[Token] = []
        self._start = self._comment_start = self._expanded = 0
        self.in_comment = ""
        self.idle = True

    def feed(self, line: str, number: int) -> Iterator[Fact]:
        if (
            self._tokens
            and not self.in_comment
            and _NEW_FACT.match(line)
            and ("mark", ":-") not in self._tokens[:99]
        ):
            self._break_off()
        position = 0
        while True:
            if self.in_comment:
                if (position := line.find(self.in_comment, position) + 2) == 1:
                    break
                self.in_comment = ""
            match = _TOKEN.match(line, position)
            assert match and match.lastgroup
            kind, text, position = match.lastgroup, match[match.lastgroup], match.end()
            if kind == "end":
                break
            if kind == "block":
                self.in_comment, self._comment_start = text[::-1], number
            elif text == ".":
                self._start = self._start if self._tokens else number
                yield from self._conclude()
            elif len(self._tokens) < _MOST_TOKENS:
                self._start = self._start if self._tokens else number
                self._tokens.append((kind, text))
        self.idle = not self._tokens and not self.in_comment

    def finish(self) -> None:
        if self._tokens:
            self._break_off()
        if self.in_comment:
            place = Place(self._file, self._comment_start)
            self._reading.report("A comment is never closed", f"End it with {self.in_comment}", place)

    def _break_off(self) -> None:
        try:
            _refuse_code(self._tokens)
            cause, remedy = (
                "is incomplete: it breaks off before its full stop",
                f"The file may be cut off. {_FORM}",
            )
        except BadValue as bad:
            cause, remedy = bad.cause, bad.remedy
        self._report(cause, remedy)

    def _report(self, cause: str, remedy: str) -> None:
        text = "".join(
            f"{text} " if kind == "word" and text[0] == "#" else text for kind, text in self._tokens[:60]
        )
        self._reading.report(f"{shown(text or '.')} {cause}", remedy, Place(self._file, self._start))
        self._tokens = []

    def _conclude(self) -> Iterator[Fact]:
        tokens = self._tokens
        if not any(
            text in _HARMLESS for _, text in tokens[: 2 if tokens[:1] == [("mark", ":-")] else 1]
        ) or tokens[1:2] == [("mark", "(")]:
            try:
                _refuse_code(tokens)
                rows = self._rows(tokens)
            except BadValue as bad:
                self._report(bad.cause, bad.remedy)
                return
            yield from ((tokens[0][1], row, self._start) for row in rows)
        self._tokens = []

    def _rows(self, tokens: list[Token]) -> list[Sequence[str | None]]:
        if len(tokens) < 4 or tokens[0][0] != "word" or (tokens[1][1], tokens[-1][1]) != ("(", ")"):
            raise BadValue("is not a fact", _FORM)
        rows: list[Sequence[str | None]] = []
        for alternative in _split(tokens[2:-1], ";"):
            values = [_values(argument) for argument in _split(alternative, ",")]
            count = math.prod(map(len, values))
            self._expanded += count if count > 1 else 0
            if count > 1 and self._expanded > limits.EXPANDED_FACTS:
                raise _too_many()
            rows += product(*values)
        return rows


def _refuse_code(tokens: list[Token]) -> None:
    if tokens and tokens[0][1].startswith("#"):
        raise BadValue("is a directive, which data may not hold", "Remove it, and give each file as a source")
    if ("mark", ":-") in tokens:
        raise BadValue("is a rule, which data may not hold", "Write out the facts that it stands for")


def _split(tokens: list[Token], mark: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token == ("mark", mark):
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _values(argument: list[Token]) -> Sequence[str | None]:
    match argument:
        case [("text", text)]:
            body = text[1:-1].replace("''", "'") if text[0] == "'" else text[1:-1]
            return [Quoted(_ESCAPE.sub(_unescape, body))]
        case [("word", "_")]:
            return [None]
        case [("number" | "word", text)] if text[0] != "#":
            return [text]
        case [("number", low), ("mark", ".."), ("number", high)] if re.fullmatch(
            r"(-?\d{1,18} ){2}", f"{low} {high} "
        ):
            if int(high) - int(low) >= limits.EXPANDED_FACTS:
                raise _too_many()
            return list(map(str, range(int(low), int(high) + 1)))
    if ("mark", "(") in argument:
        raise BadValue("has nested brackets or lacks a full stop, and is not a plain fact", _FORM)
    raise BadValue("is not a fact", _FORM)


def _too_many() -> BadValue:
    return BadValue(f"expands to more than the limit of {limits.EXPANDED_FACTS:,} facts", "Shorten the range")


def _unescape(match: re.Match[str]) -> str:
    return chr(int(match[1], 16)) if match[1] else _ESCAPES.get(match[2], match[0])
