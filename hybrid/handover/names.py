"""Labels that every LP and MPS reader takes for a name."""

import re
import unicodedata
from collections.abc import Iterable

# CBC takes 100 characters in an LP file, and a name may yet get a prefix and a number.
_LONGEST = 90
_BRACKETS = str.maketrans("[]", "()")
# Words of the two formats, and beginnings that a reader would take for a number.
_RESERVED = re.compile(
    r"(inf|nan|e\d|e$|[\d.(),])|(st|s\.t\.|subject|such|to|that|free|end|bounds?|bin|binary|binaries|gen|generals?"
    r"|integers?|semis?|sos\d?|m(in|ax)(imi[sz]e|imum)?|name|rows|columns|rhs|ranges|endata|marker|objsense|int|sc|problem)$",
    re.IGNORECASE,
)


def file_names(labels: Iterable[str]) -> list[str]:
    """X[u1,Łódź 2] becomes X(u1,_odz_2). Labels that become alike are numbered, so none is lost."""
    names, uses = [], dict[str, int]()
    for label in labels:
        plain = "".join(
            each for each in unicodedata.normalize("NFKD", label) if not unicodedata.combining(each)
        )
        name = re.sub(r"[^A-Za-z0-9_.,()]", "_", plain.translate(_BRACKETS))[:_LONGEST]
        name = f"_{name}" if _RESERVED.match(name) else name
        uses[name] = uses.get(name, 0) + 1
        names.append(name if uses[name] == 1 else f"{name}#{uses[name]}")
    return names
