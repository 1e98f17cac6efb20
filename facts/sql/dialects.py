"""The dialects: their names, how each quotes, and how a dump gives its own away."""

import re
from dataclasses import dataclass, replace

from ..names import fold
from ..problems import DataError, listed, shown, suggest

DIALECTS = ("postgres", "mysql", "sqlserver", "oracle", "sqlite")
_OTHER_NAMES = {
    **dict.fromkeys(("postgresql", "pg", "psql", "pgsql"), "postgres"),
    **dict.fromkeys(("mssql", "tsql"), "sqlserver"),
    **dict.fromkeys(("sqlite3", "ansi", "standard"), "sqlite"),
    "mariadb": "mysql",
    "plsql": "oracle",
}

_BANNERS = {
    "postgres": r"PostgreSQL database (?:cluster )?dump",
    "mysql": r"(?:MySQL|MariaDB) dump|phpMyAdmin SQL Dump",
}
# For each dialect, what only it writes and what it mostly writes. Strings are emptied first.
_SIGNS = {
    "postgres": (
        r"FROM stdin|^\\(?:c|connect|restrict|set)\b|pg_catalog|standard_conforming_strings|\$\w*\$\s*$",
        r"::[a-z]|\bpublic\.|\b(?:BIG)?SERIAL\b|\bE''|\bbytea\b|OWNER TO|character varying|\$\$",
    ),
    "mysql": (
        r"/\*M?!\d|\bENGINE ?=|AUTO_INCREMENT|^LOCK TABLES|^DELIMITER |SET NAMES \w|\bSQL_MODE\b",
        r"`|^INSERT IGNORE|^#|''\\",
    ),
    "sqlserver": (
        r"^[ \t]*GO\s*$|\[dbo\]|\bdbo\.|IDENTITY_INSERT|SET (?:ANSI_NULLS|NOCOUNT|DATEFORMAT)",
        r"^INSERT \[|\bIDENTITY ?\(\d",
    ),
    "oracle": (
        r"VARCHAR2|^REM\b|^SET DEFINE|^PROMPT\b|^INSERT ALL\b|^/\s*$",
        r"\bTO_(?:DATE|TIMESTAMP)\(|\bNUMBER\(|\bFROM dual\b|\bq''",
    ),
    "sqlite": (r"^PRAGMA |\bAUTOINCREMENT\b|sqlite_sequence", r"^BEGIN TRANSACTION;|^INSERT OR "),
}
_NOISE = re.compile(r"--[^\n]*|/\*(?!M?!).*?(?:\*/|\Z)|(?<=stdin;).*?(?:\n\\\.|\Z)|'[^']*+'", re.DOTALL)


@dataclass(frozen=True)
class Dialect:
    name: str
    backslashes: bool = False
    """Whether a backslash escapes the next character in a plain string."""
    certain: bool = True
    date_order: str | None = None
    """What the script has said that 01/02/2026 means."""

    def quoted(self, mark: str = "'", backslashes: bool = False) -> str:
        """The pattern of a string. It never gives back a quote, so half a string does not match."""
        if backslashes or self.backslashes:
            return rf"{mark}(?>[^{mark}\\]*+(?:(?:\\.|{mark}{mark})[^{mark}\\]*+)*){mark}"
        return rf"{mark}(?>[^{mark}]*+(?:{mark}{mark}[^{mark}]*+)*){mark}"

    def after(self, setting: str) -> "Dialect":
        """Follow the settings that change what a backslash in a string means, or the order of a date."""
        if mode := re.search(r"(?<!\w)sql_mode ?= ?(.*)", setting, re.IGNORECASE):
            return replace(
                self, backslashes=self.name == "mysql" and "NO_BACKSLASH_ESCAPES" not in mode[1].upper()
            )
        if mode := re.search(r"standard_conforming_strings\W+(?:TO\W+)?(\w+)", setting, re.IGNORECASE):
            return replace(self, backslashes=mode[1].lower() == "off")
        if mode := re.search(r"(?:dateformat|datestyle).*\b(dmy|mdy|ymd)\b", setting.lower()):
            return replace(self, date_order=mode[1])
        if mode := re.search(r"nls_date_format\W+(dd|mm)\W(?:dd|mm)", setting.lower()):
            return replace(self, date_order="dmy" if mode[1] == "dd" else "mdy")
        return self

    @property
    def string(self) -> str:
        """The pattern of every kind of string, with its prefix."""
        kinds = [rf"(?:[NnXxBb]|[Uu]&|_[a-z0-9]{{3,9}} ?)?{self.quoted()}"]
        if self.name == "postgres":
            kinds += [f"[Ee]{self.quoted(backslashes=True)}", r"\$(?P<tag>(?:[^\W\d]\w*)?)\$.*?\$(?P=tag)\$"]
        if self.name == "oracle":
            kinds.append(r"[Nn]?[Qq]'(?:\[.*?\]|\{.*?\}|\(.*?\)|<.*?>|(?P<tag>[^\s\[{(<]).*?(?P=tag))'")
        return "|".join(kinds)


def dialect_named(name: str) -> str:
    """Our name for a dialect that is given by any of its usual names."""
    key = _OTHER_NAMES.get(fold(name), fold(name))
    if key not in DIALECTS:
        cause = f"There is no SQL dialect {shown(name)}.{suggest(name, [*DIALECTS, *_OTHER_NAMES])}"
        raise DataError(cause, f"Use one of {listed(DIALECTS)}")
    return key


def choose_dialect(head: str, given: str | None) -> Dialect:
    """The dialect that the user names, or else the one that the start of the dump shows."""
    name, certain = (dialect_named(given), True) if given else _detect(head)
    return Dialect(name, name == "mysql", certain)


def _detect(head: str) -> tuple[str, bool]:
    ours = re.match(r"-- Written by factmip for (\w+)", head)
    if ours and ours[1] in DIALECTS:
        return ours[1], True
    for name, banner in _BANNERS.items():
        if re.search(rf"^-- (?:{banner})", head[:1000], re.MULTILINE):
            return name, True
    code = _NOISE.sub(_emptied, head)
    scores = {
        name: sum(
            weight * len({sign.lower() for sign in re.findall(signs, code, re.IGNORECASE | re.MULTILINE)})
            for weight, signs in ((10, sure), (1, likely))
        )
        for name, (sure, likely) in _SIGNS.items()
    }
    # SQLite takes every way of quoting a name, so it wins a tie.
    best = max(reversed(scores), key=scores.__getitem__)
    return best, scores[best] >= 10 or (scores[best] > 0 and (best != "mysql" or "`" in code))


def _emptied(noise: re.Match[str]) -> str:
    if not noise[0].startswith("'"):
        return " "
    goes_on = noise[0].endswith("\\'") and noise.string[noise.end() : noise.end() + 1].isalpha()
    return "''\\" if goes_on else "''"
