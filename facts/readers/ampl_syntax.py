"""The data statements of AMPL and GNU MathProg: sets, and parameters as lists, tables and slices."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from ..problems import DataError, Place, refusal, shown
from .batch import Reading

_TOKEN = re.compile(
    r"""(?P<skip>[\s,\ufeff\x1a]+|\#[^\n]*|/\*.*?\*/)
      | (?P<text>"(?:[^"\n]|"")*+"|'(?:[^'\n]|'')*+')
      | (?P<mark>:=|[:;()\[\]*])
      | (?P<word>(?:[^\s,:;()\[\]*"'\#/]|/(?!\*))++)
      | (?P<open>.)""",
    re.VERBOSE | re.DOTALL,
)
Key = tuple[str, ...]
Template = list[str | None]


@dataclass(frozen=True, slots=True)
class Token:
    kind: str
    text: str
    line: int

    def means(self, *texts: str) -> bool:
        return self.kind != "text" and self.text in texts


@dataclass
class Symbol:
    """A set or a parameter, as (subscripts, value, line). A set's members have the value 1."""

    name: str
    line: int
    is_set: bool = False
    default: str | None = None
    entries: list[tuple[Key, str, int]] = field(default_factory=list)


class _Broken(Exception):
    """Why a statement cannot be read, and on which line."""


def parse(text: str, file: str, reading: Reading, arity: Callable[[str], int | None]) -> Iterator[Symbol]:
    """Data does not say how many subscripts a symbol has; `arity` does, or else the layout must."""
    statement: list[Token] = []
    for token in _tokens(text, file):
        if not token.means(";"):
            statement.append(token)
        elif statement and statement[0].means("end"):
            return
        elif statement:
            try:
                yield from _statement(statement, arity)
            except _Broken as broken:
                cause, line = broken.args
                remedy = "Write AMPL data, as in: set S := a b; param p := a 1 b 2;"
                reading.report(cause, remedy, Place(file, line))
                reading.incomplete = True
            statement = []
    if statement and not statement[0].means("end"):
        raise _cut_off(f"The statement that starts with {shown(statement[0].text)}", file, statement[0].line)


def _cut_off(what: str, file: str, line: int) -> DataError:
    return refusal(
        f"{what} is never closed", "Check that the file is AMPL data and is not cut off", file, line
    )


def _tokens(text: str, file: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        kind, word = match.lastgroup or "", match[0]
        if kind == "skip":
            line += word.count("\n")
        elif kind == "open":
            raise _cut_off("A quote or a comment", file, line)
        else:
            yield Token(kind, word[1:-1].replace(word[0] * 2, word[0]) if kind == "text" else word, line)


def _statement(tokens: list[Token], arity: Callable[[str], int | None]) -> list[Symbol]:
    first, *rest = tokens
    if first.means("data") and not rest:
        return []
    if not first.means("set", "param") or not rest:
        raise _Broken(f"{shown(first.text)} does not start a set or a param with its data", first.line)
    if first.means("param") and rest[0].means(":", "default"):
        return _side_by_side(rest, arity)
    symbol = Symbol(_plain(rest[:1])[0], first.line, first.means("set"))
    rest = rest[1:]
    if len(rest) > 1 and rest[0].means("default"):
        symbol.default, rest = rest[1].text, rest[2:]
    owner: Key = ()
    if symbol.is_set and rest and rest[0].means("["):
        inside, rest = _until(rest, "]")
        owner = _plain(inside)
    width = arity(symbol.name)
    _merge(symbol, rest, None if width is None else max(1, width - len(owner)) if symbol.is_set else width)
    symbol.entries = [(owner + key, value, line) for key, value, line in symbol.entries]
    return [symbol]


def _merge(symbol: Symbol, tokens: list[Token], width: int | None) -> None:
    """Go through lists, tables, and the slices that fix some subscripts of what follows."""
    template: Template | None = None if width is None else [None] * width
    at, transposed = 0, False
    while at < len(tokens):
        token = tokens[at]
        if token.means(":="):
            at += 1
        elif token.means("(", "["):
            end = _find(tokens, at, ")" if token.means("(") else "]")
            inside, at = tokens[at + 1 : end], end + 1
            if transposed := token.means("(") and [each.text for each in inside] == ["tr"]:
                if at < len(tokens) and tokens[at].kind != "mark":
                    at -= 1
                    tokens[at] = Token("mark", ":", token.line)  # optional after (tr)
                continue
            template = [None if each.means("*") else _plain([each])[0] for each in inside]
            if symbol.is_set and None not in template:
                symbol.entries.append((_key(template, ()), "1", token.line))
                template = [None] * len(template)
        elif token.means(":"):
            start = _find(tokens, at, ":=") + 1
            heads, at = _plain(tokens[at + 1 : start - 1]), _run_end(tokens, start)
            _table(symbol, heads, tokens[start:at], template or [None, None], transposed)
        else:
            start, at = at, _run_end(tokens, at + 1)
            _list(symbol, tokens[start:at], template)


def _list(symbol: Symbol, run: list[Token], template: Template | None) -> None:
    if template is None:
        template = [None] * (1 if symbol.is_set else _guess_arity(run, 1))
    for record in _records(run, template.count(None) + (not symbol.is_set), symbol.name):
        words = _plain(record)
        if symbol.is_set or not record[-1].means("."):
            symbol.entries.append(
                (_key(template, words), "1" if symbol.is_set else words[-1], record[0].line)
            )


def _table(symbol: Symbol, heads: Key, run: list[Token], template: Template, transposed: bool) -> None:
    labels = template.count(None) - 1
    if labels < 1:
        raise _Broken(f"'{symbol.name}' is given as a table, but does not have two subscripts", symbol.line)
    for record in _records(run, labels + len(heads), symbol.name):
        row = _plain(record[:labels])
        for head, cell in zip(heads, record[labels:], strict=True):
            if symbol.is_set and not cell.means("+", "-"):
                raise _Broken(f"The table of the set '{symbol.name}' has {shown(cell.text)}", cell.line)
            if not cell.means("-" if symbol.is_set else "."):
                key = _key(template, (head, *row) if transposed else (*row, head))
                symbol.entries.append((key, "1" if symbol.is_set else cell.text, cell.line))


def _side_by_side(tokens: list[Token], arity: Callable[[str], int | None]) -> list[Symbol]:
    """`param : SET : a b := key 1 2 ...`: several parameters over the same subscripts."""
    line, default = tokens[0].line, None
    if tokens[0].means("default") and len(tokens) > 2:
        default, tokens = tokens[1].text, tokens[2:]
    heads, run = _until(tokens, ":=")
    sets = []
    if len(heads) > 1 and heads[1].means(":"):
        sets, heads = [Symbol(heads[0].text, line, is_set=True)], heads[2:]
    symbols = [Symbol(name, line, default=default) for name in _plain(heads)]
    if not symbols:
        raise _Broken("The param statement names no parameter", line)
    width = next(filter(None, (arity(each.name) for each in symbols)), None) or _guess_arity(
        run, len(symbols)
    )
    for record in _records(run, width + len(symbols), symbols[0].name):
        key = _plain(record)[:width]
        for symbol in sets:
            symbol.entries.append((key, "1", record[0].line))
        for symbol, cell in zip(symbols, record[width:], strict=True):
            if not cell.means("."):
                symbol.entries.append((key, cell.text, cell.line))
    return sets + symbols


def _guess_arity(run: list[Token], values: int) -> int:
    """The words before the first number, or else what a line holds."""
    if len(run) <= values:
        return 0
    first_number = next((at for at, each in enumerate(run) if re.match(r"[+-]?\.?\d", each.text)), 0)
    lengths = {len(list(line)) for _, line in groupby(run, lambda token: token.line)}
    if len(lengths) == 1 and run[0].line != run[-1].line and values < min(lengths) <= values + 2:
        return min(lengths) - values
    return max(1, first_number)


def _records(run: list[Token], length: int, name: str) -> Iterator[list[Token]]:
    if run and (not length or len(run) % length):
        lines = ((number, len(list(line))) for number, line in groupby(run, lambda token: token.line))
        odd = next(number for number, count in lines if not length or count % length)
        raise _Broken(f"The data of '{name}' does not come in records of {length} items", odd)
    return (run[at : at + length] for at in range(0, len(run), length or 1))


def _key(template: Template, words: Key) -> Key:
    free = iter(words)
    return tuple(next(free) if part is None else part for part in template)


def _plain(tokens: list[Token]) -> Key:
    for token in tokens:
        if token.kind == "mark":
            raise _Broken(f"'{token.text}' is out of place, or a semicolon is missing", token.line)
    return tuple(token.text for token in tokens)


def _run_end(tokens: list[Token], at: int) -> int:
    while at < len(tokens) and tokens[at].kind != "mark":
        if tokens[at].means("set", "param") and tokens[at].line != tokens[at - 1].line:
            raise _Broken("A semicolon is missing before this statement", tokens[at].line)
        at += 1
    return at


def _find(tokens: list[Token], start: int, mark: str) -> int:
    for at in range(start + 1, len(tokens)):
        if tokens[at].means(mark):
            return at
    raise _Broken(f"'{tokens[start].text}' is not followed by '{mark}'", tokens[start].line)


def _until(tokens: list[Token], mark: str) -> tuple[list[Token], list[Token]]:
    """What lies between the first token and `mark`, and what follows."""
    end = _find(tokens, 0, mark)
    return tokens[1:end], tokens[end + 1 :]
