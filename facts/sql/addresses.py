"""Database URLs, and how to speak of one without giving its password away."""

import re
from dataclasses import dataclass
from urllib.parse import quote, unquote, unquote_plus

from ..problems import hide_passwords

_SCHEME = re.compile(r"(?i:jdbc:)?([A-Za-z][\w+.-]+)://?")
_PARAMETER = re.compile(r"[?&;](\w+)=([^&]*)")
_SECRET_PARAMETER = re.compile(r"pass|pwd|secret|token|key|odbc_connect|dsn|conninfo", re.IGNORECASE)


@dataclass(frozen=True, repr=False)
class Address:
    scheme: str
    rest: str
    """What follows the two slashes, with the password escaped even if it was typed bare."""
    label: str
    secrets: tuple[str, ...]

    def scrubbed(self, text: str) -> str:
        for secret in sorted(self.secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text


def parse_address(url: str) -> Address | None:
    start = _SCHEME.match(url)
    if start is None:
        return None
    rest = url[start.end() :]
    # A password may hold any character, so the login ends at the last @ that is not in a parameter.
    first_at = rest.find("@")
    parameter = _PARAMETER.search(rest, 0 if re.match(r"[^:@]*(?::\d*)?[/?][^@]*=", rest) else first_at + 1)
    login_end = -1 if rest.startswith("/") else rest.rfind("@", 0, parameter.start() if parameter else None)
    user, password, *_ = (
        *re.split("[:/]", rest[: max(login_end, 0)], maxsplit=1),
        "",
    )  # Oracle writes scott/tiger
    place = rest[login_end + 1 :]
    values = [value for name, value in _PARAMETER.findall(place) if _SECRET_PARAMETER.search(name)]
    values += re.findall(r"(?i)(?:pwd|password)=(\{[^}]*\}|[^;\s&]+)", unquote_plus(place))
    secrets = {
        spelling for each in (password, *values) for spelling in (each, unquote(each), unquote_plus(each))
    }
    shown_place = re.split("[?;&]", place)[0]
    if re.match(r"[^/\[]*:(?!\d{1,5}(?:/|$))", shown_place):
        # user:password with the host forgotten
        shown_place, _, mistaken = shown_place.partition(":")
        secrets |= {mistaken, mistaken.partition("/")[0]}
    login = quote(unquote(user), safe="") + (f":{quote(unquote(password), safe='')}" if password else "")
    return Address(
        start[1].lower(),
        f"{login}@{place}" if login else place,
        f"{start[1]}://{f'{user}@' if user else ''}{shown_place}",
        tuple(filter(None, secrets)),
    )


def without_password(source: str) -> str:
    """A source as it may be shown and stored: a URL loses its password and parameters, a path stays."""
    relation, url = re.fullmatch(r"(\w+=|)(.*)", source, re.DOTALL).groups()  # type: ignore[union-attr]
    address = parse_address(url)
    return relation + address.label if address else hide_passwords(source)
