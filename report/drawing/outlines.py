"""Latin text as outlines of remembered letters, which paints much faster than typesetting each label."""

import functools

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextPath


def is_latin(text: str) -> bool:
    """Whether every font has these letters, and none changes with its neighbours."""
    return all(letter <= "ž" or letter in "…−" for letter in text)


@functools.lru_cache(maxsize=4096)
def lettered(text: str, font: FontProperties) -> tuple[Outline, float]:
    """The outline of the text, with y upwards from its baseline, and its width."""
    outlines, width = [], 0.0
    for letter in text:
        outline, advance = _letter(letter, font)
        if outline is not None:
            outlines.append(Outline(np.add(outline.vertices, (width, 0)), outline.codes))
        width += advance
    return Outline.make_compound_path(*outlines), width


@functools.cache
def _letter(letter: str, font: FontProperties) -> tuple[Outline | None, float]:
    face = get_font(findfont(font))
    face.set_size(font.get_size_in_points(), 72)
    advance = face.load_char(ord(letter)).linearHoriAdvance / 2**16
    return None if letter == " " else TextPath((0, 0), letter, prop=font), advance
