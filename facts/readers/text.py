"""The one place where bytes become text."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from .. import limits
from ..problems import Place, refusal
from .batch import Reading
from .codepages import guess_code_page

_BLOCK = 2**18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": ("a zip archive or a workbook", "Unpack it, or name a workbook .xlsx or .ods"),
    b"\xd0\xcf\x11\xe0": ("an old Office file", "If it is a workbook, name it .xls"),
    b"\x1f\x8b": ("a gzip archive", "Unpack it first"),
    b"%PDF-": ("a PDF document", "Export the data as CSV or as a workbook"),
    **dict.fromkeys(
        (b"<html", b"<!DOCTYPE", b"<?xml"),
        ("HTML or XML", "If it holds a table, name it .xls; if not, export CSV"),
    ),
    b"PGDMP": ("a binary PostgreSQL dump", "Make a plain one with pg_restore -f dump.sql"),
}
_CONTROL_BYTES = bytes([*range(0, 9), *range(14, 26), *range(28, 32)])


def open_text(path: Path, reading: Reading, markup: bool = False) -> TextIO:
    """Open a text file in its own encoding, with line ends as they are. Refuse an empty or binary one."""
    return path.open(encoding=_encoding(path, reading, markup), newline="")


def read_text(path: Path, reading: Reading, markup: bool = False) -> str:
    """All of a file that has to be parsed in one piece."""
    refuse_large(path, limits.WHOLE_FILE_BYTES)
    with open_text(path, reading, markup) as stream:
        text = stream.read()
    reading.advance(path.stat().st_size)
    return text


def line_blocks(path: Path, reading: Reading) -> Iterator[list[str]]:
    """A file's lines with their ends, some thousands at a time."""
    with open_text(path, reading) as stream:
        rest, count, position = "", 0, 0
        while block := stream.read(_BLOCK):
            if "\n" not in block and "\r" not in block and not rest.endswith("\r"):
                lines = [rest + block]
            else:
                lines = io.StringIO(rest + block, newline="").readlines()
            # The last line may be cut short, even between its \r and \n.
            rest = "" if lines[-1].endswith("\n") else lines.pop()
            count += len(lines)
            if len(rest) > limits.LINE_CHARACTERS:
                cause = f"The line is longer than the limit of {limits.LINE_CHARACTERS:,} characters"
                raise refusal(cause, "Put each row on a line of its own", path, count + 1)
            reading.advance(stream.buffer.tell() - position)
            position = stream.buffer.tell()
            if rest and len(block) < _BLOCK:
                lines.append(rest)
                rest = ""
            if lines:
                yield lines
        if rest:
            yield [rest]


def refuse_large(path: Path, limit: int) -> None:
    if (size := path.stat().st_size) > limit:
        raise refusal(
            f"The file has {size // 2**20:,} MB, more than the limit of {limit // 2**20:,} MB for its format",
            "Export only the tables that the model needs, or split the file",
            path,
        )


def _encoding(path: Path, reading: Reading, markup: bool) -> str:
    with path.open("rb") as stream:
        head = stream.read(4096)
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(head)
    if encoding is None and not markup:
        _refuse_binary(path, head)
    if len(head) < 4096 and not head.decode(encoding or "latin-1", "replace").strip():
        raise refusal("The file is empty", "Export it again, or leave it out", path)
    encoding = encoding or reading.options.encoding
    if markup and not encoding and (declared := re.search(rb"(?:charset|encoding)=[\"']?([\w-]+)", head)):
        with suppress(LookupError):  # the bytes were just read as ASCII, so they are not UTF-16
            encoding = None if b"16" in declared[1] else codecs.lookup(declared[1].decode()).name
    failure = _first_undecodable(path, encoding or "utf-8")
    if failure is None:
        return encoding or "utf-8"
    line, sample, damaged = failure
    if encoding is None and not damaged:
        encoding, example = guess_code_page(sample)
        if encoding is not None and _first_undecodable(path, encoding) is None:
            reading.report(
                f"The file is not UTF-8 and was read as {encoding}, which gives '{example}'",
                "If that is wrong, name the code page with --encoding",
                Place(str(path), line),
                warning=True,
            )
            return encoding
    raise refusal(
        f"The text is not valid {(encoding or 'utf-8').removesuffix('-sig')}",
        "The file may be cut off or mix encodings: save it as UTF-8, or name its encoding with --encoding",
        path,
        line,
    )


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 5 and min(even, odd) <= len(head) // 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(path: Path, head: bytes) -> None:
    for signature, (what, remedy) in _SIGNATURES.items():
        if head.startswith(signature):
            raise refusal(f"The file is {what}, not plain text", remedy, path)
    controls = len(head) - len(head.translate(None, _CONTROL_BYTES))
    if controls > 2 + len(head) // 20:
        raise refusal("The file is binary, not text", "Check that it is the right file", path)


def _mostly_utf8(sample: bytes) -> bool:
    """A code page forms a valid UTF-8 sequence by chance, but not more often than a bad one."""
    text = sample.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > bad


def _first_undecodable(path: Path, encoding: str) -> tuple[int, bytes, bool] | None:
    """The line that fails, the bytes from about there, and whether it is this encoding, but damaged."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line, began_well = 1, False
    with path.open("rb") as stream:
        while True:
            block = stream.read(_BLOCK)
            try:
                text = decoder.decode(block, final=not block)
            except UnicodeDecodeError as error:
                before = error.object[: error.start].decode(error.encoding, "replace")
                sample = block + stream.read(_BLOCK)
                damaged = began_well or not block or _mostly_utf8(sample)
                return line + before.count("\n"), sample, damaged
            except UnicodeError:
                return line, block, True
            if not block:
                return None
            line += text.count("\n")
            began_well |= not text.isascii()
