"""How names of tables and columns are compared and quoted."""

import re
from functools import lru_cache

_SEPARATORS = re.compile(r"[\s_\-\ufeff\u200b]+")


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """The form in which `Can Acquire`, `canAcquire` and `CAN_ACQUIRE` are equal."""
    return _SEPARATORS.sub("", name).casefold()


def quote(name: str) -> str:
    """A name as an SQLite identifier."""
    return '"' + name.replace('"', '""') + '"'


def quote_all(names: "tuple[str, ...] | list[str]") -> str:
    return ", ".join(map(quote, names))


def numbered_columns(width: int) -> list[str]:
    """Names for values that came without any."""
    return [f"column{number}" for number in range(1, width + 1)]


def mentions(sql: str, name: str) -> bool:
    """Whether the name stands in the text as a whole word."""
    return re.search(rf"(?<!\w){re.escape(name.casefold())}(?!\w)", sql.casefold()) is not None
