"""A dump's text, in the encoding that it declares, and the proof that it is all there."""

import re
from codecs import BOM_UTF8
from collections.abc import Generator
from pathlib import Path
from typing import TextIO

from ..problems import Place, refusal
from ..readers.batch import Reading
from ..readers.text import open_text

BLOCK = 2**18
CUT_OFF = "The dump may be cut off: make or copy it again"

_DECLARED = re.compile(rb"^(?:/\*!\d+ )?SET (?:NAMES|client_encoding =) '?(\w+)", re.MULTILINE)
_ENCODINGS = {
    **{f"{prefix}{page}": f"cp{page}" for prefix in ("win", "cp") for page in range(1250, 1259)},
    **{"latin1": "cp1252", "latin2": "iso8859-2", "latin9": "iso8859-15", "koi8r": "koi8-r"},
    **{"sjis": "cp932", "cp932": "cp932", "euc_jp": "euc-jp", "gbk": "gbk", "big5": "big5"},
}
# How a tool's dump begins, and the text with which that tool always ends one.
_ENDINGS = (
    (r"^-- Dumped by pg_dump version", "-- PostgreSQL database dump complete"),
    (r"^/\*!40111 SET @OLD_SQL_NOTES=", "SQL_NOTES=@OLD_SQL_NOTES"),
    (r"^/\*M!100616 SET @OLD_NOTE_VERBOSITY=", "NOTE_VERBOSITY=@OLD_NOTE_VERBOSITY"),
    (r"\APRAGMA foreign_keys=OFF;\s+BEGIN TRANSACTION;", "\nCOMMIT;"),
    (r"\A-- Written by factmip", "\nCOMMIT;"),
)


def text_blocks(path: Path, reading: Reading) -> Generator[str, None, None]:
    with _open(path, reading) as stream:
        block = stream.read(BLOCK)
        only_returns = "\n" not in block and ";\r" in block
        start = block[:4000].replace("\r", "\n")
        awaited = next((end for begin, end in _ENDINGS if re.search(begin, start, re.MULTILINE)), "")
        seam, position = "", 0
        while block:
            block = block.replace("\r", "\n") if only_returns else block
            if awaited and awaited in seam + block:
                awaited = ""
            seam = block[-100:]
            reading.advance(stream.buffer.tell() - position)
            position = stream.buffer.tell()
            yield block
            block = stream.read(BLOCK)
    if awaited:
        cause = f"The dump lacks the '{awaited.strip()}' with which its tool always ends"
        reading.report(cause, CUT_OFF, Place(str(path)))
        reading.incomplete = True


def _open(path: Path, reading: Reading) -> TextIO:
    with path.open("rb") as stream:
        head = stream.read(4096)
    if head[257:262] == b"ustar":
        raise refusal("The file is a tar archive, not text", "Make a plain dump with pg_restore -f", path)
    declared = _DECLARED.search(head)
    name = declared[1].decode().lower() if declared else "utf8"
    # mysqldump writes binary columns as raw bytes in the middle of its text.
    raw_bytes = name.startswith(("utf8", "binary")) and re.search(rb"^/\*M?!\d", head, re.MULTILINE)
    if (raw_bytes or name in _ENCODINGS) and not (reading.options.encoding or head.startswith(BOM_UTF8)):
        return path.open(encoding=_ENCODINGS.get(name, "utf-8"), errors="surrogateescape", newline="")
    return open_text(path, reading)
