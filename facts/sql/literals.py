"""One SQL literal as a Python value."""

import re

from .dialects import Dialect

Value = str | int | float | bytes | None

NUMBER = r"(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][+-]?\d++)?"
SIGNED = re.compile(rf"[+-]?{NUMBER}", re.ASCII)
_MYSQL_ESCAPE = re.compile(r"""\\[0'"bnrtZ\\]|''|\"\"""")
_MYSQL_LETTERS = {"0": "\0", "b": "\b", "n": "\n", "r": "\r", "t": "\t", "Z": "\x1a"}
_C_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|x([0-9A-Fa-f]{1,2})|(.))", re.DOTALL)
_C_LETTERS = {b"b": b"\b", b"f": b"\f", b"n": b"\n", b"r": b"\r", b"t": b"\t", b"v": b"\v"}
_UNICODE_ESCAPE = re.compile(r"\\(?:\\|[+]([0-9A-Fa-f]{6})|U([0-9A-Fa-f]{8})|u?([0-9A-Fa-f]{4}))")
_E_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|.)|''", re.DOTALL)


class Unreadable(ValueError):
    """The message continues "The value … ", and says why it cannot be taken."""


def number(text: str) -> int | float | str:
    """A whole number beyond 64 bits stays text, as it is an identifier whose digits all count."""
    if not text.lstrip("+-").isdigit():
        return float(text)
    return int(text) if len(text) < 30 and abs(int(text)) < 2**63 else text


def literal(text: str, dialect: Dialect) -> Value:
    """The value of a string or number that the scanner's patterns have matched."""
    if text[-1] == "$":
        tag = text.index("$", 1) + 1
        return text[tag:-tag]
    if text[-1] == '"':
        return _unquote(text[1:-1], '"', dialect)
    if text[-1] != "'":
        if text[:2] in ("0x", "0X"):
            return bytes.fromhex(text[2:].zfill(len(text) - 2 + len(text) % 2))
        return number(text)
    prefix, _, body = text[:-1].partition("'")
    match prefix.strip().upper():
        case "X":
            return bytes.fromhex(body)
        case "B":
            return number(str(int(body or "0", 2)))
        case "E":
            return _escape_string(body)
        case "Q" | "NQ":
            return body[1:-1]
        case "U&":
            return unescape_unicode(body.replace("''", "'"))
        case "_BINARY":
            return raw_bytes(_unquote(body, "'", dialect))
    return _unquote(body, "'", dialect)


def raw_bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def unescape_c(data: bytes) -> bytes:
    """PostgreSQL's escapes, which may spell a character as several bytes."""

    def replace(escape: re.Match[bytes]) -> bytes:
        if escape[3]:
            return _C_LETTERS.get(escape[3], escape[3])
        return bytes([int(escape[1], 8) % 256 if escape[1] else int(escape[2], 16)])

    return _C_ESCAPE.sub(replace, data)


def unescape_text(text: str) -> str:
    return unescape_c(raw_bytes(text)).decode("utf-8", "surrogateescape")


def unescape_unicode(text: str) -> str:
    text = _UNICODE_ESCAPE.sub(
        lambda code: chr(int(code[code.lastindex], 16)) if code.lastindex else "\\", text
    )
    return _join_surrogates(text)


def _join_surrogates(text: str) -> str:
    return text.encode("utf-16", "surrogatepass").decode("utf-16")


def _escape_string(body: str) -> str:
    def replace(escape: re.Match[str]) -> str:
        if escape.lastindex:
            return chr(int(escape[escape.lastindex], 16)).replace("\\", "\\\\")
        return "'" if escape[0] == "''" else escape[0]

    return unescape_text(_join_surrogates(_E_ESCAPE.sub(replace, body)))


def _unquote(body: str, mark: str, dialect: Dialect) -> str:
    if not dialect.backslashes or "\\" not in body:
        return body.replace(mark * 2, mark)
    if dialect.name == "postgres":
        return _escape_string(body)

    # A backslash before any other character is kept: mysqldump writes none, so a person meant it.
    def replace(escape: re.Match[str]) -> str:
        first, second = escape[0][0], escape[0][1]
        return _MYSQL_LETTERS.get(second, second) if first in ("\\", mark) else escape[0]

    return _MYSQL_ESCAPE.sub(replace, body)
