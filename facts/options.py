"""The choices that settle what a file leaves open."""

import codecs
from dataclasses import dataclass, fields, replace

from .problems import DataError, shown, suggest

UNIT_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
_CHOICES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "time_unit": tuple(UNIT_SECONDS),
}
_SEPARATOR_WORDS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "pipe": "|", "space": " "}
_DECIMAL_WORDS = {"point": ".", "dot": ".", "comma": ","}


@dataclass(frozen=True)
class Options:
    """How to read the sources. What is left at None is detected, or reported as ambiguous."""

    decimal: str | None = None
    """The decimal mark: "." or "point", "," or "comma"."""
    encoding: str | None = None
    """The encoding of text files that have no byte-order mark, such as "cp1250"."""
    date_order: str | None = None
    """What 01/02/03 means: "dmy", "mdy" or "ymd"."""
    time_unit: str | None = None
    """The unit of durations, in which dates are counted too; "hours" unless set."""
    dialect: str | None = None
    """The SQL dialect of dumps."""
    separator: str | None = None
    """What parts the cells of text files: a character, "tab", "comma", "semicolon", "pipe" or "space"."""
    header_row: int | None = None
    """The line of a text file, or the row of a sheet, that holds the header; 0 if there is none."""

    def __post_init__(self) -> None:
        if self.decimal in _DECIMAL_WORDS:
            object.__setattr__(self, "decimal", _DECIMAL_WORDS[self.decimal])
        if self.separator is not None:
            object.__setattr__(
                self, "separator", _SEPARATOR_WORDS.get(self.separator.lower(), self.separator)
            )
            if len(self.separator) != 1 or self.separator in '"\r\n' or self.separator.isalnum():
                remedy = f"Give one mark, or one of {', '.join(_SEPARATOR_WORDS)}"
                raise DataError(f"The option separator cannot be {shown(self.separator)}", remedy)
        if self.header_row is not None and (type(self.header_row) is not int or self.header_row < 0):
            remedy = "Give the number of its line, without quotes, or 0 if there is no header"
            raise DataError(f"The option header_row cannot be {shown(self.header_row)}", remedy)
        for name, choices in _CHOICES.items():
            value = getattr(self, name)
            if value is not None and value not in choices:
                raise DataError(
                    f"The option {name} cannot be {shown(value)}.{suggest(str(value), choices)}",
                    f"Use one of {', '.join(map(repr, choices))}",
                )
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise DataError(
                    f"There is no text encoding {shown(self.encoding)}",
                    "Use a name such as utf-8, utf-16, cp1250 or cp1252",
                ) from None

    def over(self, fallback: "Options") -> "Options":
        """These options, with the unset ones taken from `fallback`."""
        given = {each.name: getattr(self, each.name) for each in fields(self)}
        return replace(fallback, **{name: value for name, value in given.items() if value is not None})
