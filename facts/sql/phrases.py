"""Small pieces of grammar over the tokens of one statement."""

from collections.abc import Sequence

from .catalog import Path
from .scanner import Token

_BEFORE_A_NAME = ("IF", "NOT", "EXISTS", "ONLY")


def keys(tokens: Sequence[Token]) -> list[str]:
    return [token.key for token in tokens]


def path_at(tokens: Sequence[Token], at: int) -> tuple[Path | None, int]:
    """The table named at this position, and the position after it."""
    while at < len(tokens) and tokens[at].key in _BEFORE_A_NAME:
        at += 1
    parts = []
    while at < len(tokens) and (name := tokens[at].name):
        parts.append(name)
        at += 1
        if keys(tokens[at : at + 1]) != ["."]:
            return (parts[-2] if len(parts) > 1 else "", name), at
        at += 1
        if keys(tokens[at : at + 1]) == ["."]:  # database..table leaves the schema out
            parts.append("")
            at += 1
    return None, at


def split(tokens: Sequence[Token]) -> list[list[Token]]:
    """The parts between the commas that are outside brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.key in ("(", "[")) - (token.key in (")", "]"))
        if token.key == "," and not depth:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def group_at(tokens: Sequence[Token], at: int) -> tuple[list[list[Token]] | None, int]:
    """The parts of the bracket that opens at this position, and the position after it."""
    if keys(tokens[at : at + 1]) != ["("]:
        return None, at
    depth = 0
    for end in range(at, len(tokens)):
        depth += (tokens[end].key == "(") - (tokens[end].key == ")")
        if not depth:
            return split(tokens[at + 1 : end]), end + 1
    return None, at


def outside_brackets(tokens: Sequence[Token]) -> list[str]:
    """The keys, with those inside brackets blanked."""
    found, depth = [], 0
    for token in tokens:
        depth -= token.key == ")"
        found.append("" if depth else token.key)
        depth += token.key == "("
    return found
