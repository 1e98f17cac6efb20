"""How wide text is, and how to make it fit. Widths are estimates for Arial and its look-alikes."""

import functools
import unicodedata

FONTS = ("Arial", "Helvetica", "Liberation Sans", "DejaVu Sans")

_EMS = {
    character: ems
    for characters, ems in (
        ("ijl'|", 0.23),
        (" ftI.,:;!/\\[]·", 0.28),
        ('r()-{}*"', 0.34),
        ("cksvxyzJ", 0.5),
        ("0123456789abdeghnopqu_$#?L–", 0.56),
        ("+=<>×−", 0.59),
        ("mM%", 0.86),
        ("W@…—→", 1.0),
    )
    for character in characters
}
_BOLD = 1.09


@functools.cache
def _ems(character: str) -> float:
    if character in _EMS:
        return _EMS[character]
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.72 if character.isupper() or character in "w&" else 0.6


def text_width(text: str, size: float = 12, bold: bool = False) -> float:
    """In pixels."""
    return sum(map(_ems, text)) * size * (_BOLD if bold else 1)


def shorten(text: str, room: float, size: float = 12, bold: bool = False) -> str:
    """The text or, since long names tend to differ at the end, its two ends; or else nothing."""
    if text_width(text, size, bold) <= room + 0.1:
        return text
    for kept in range(min(len(text), int(room / size * 4)), 2, -1):
        short = f"{text[: kept // 2]}…{text[len(text) - (kept + 1) // 2 :]}"
        if text_width(short, size, bold) <= room:
            return short
    return ""


def wrap(text: str, room: float, size: float = 12) -> list[str]:
    """The text in lines of at most `room` pixels, broken at spaces."""
    lines: list[str] = []
    for word in text.split(" ") if text else ():
        if lines and text_width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
