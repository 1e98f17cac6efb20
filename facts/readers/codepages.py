"""Which Windows code page a file is in: the one whose letters all belong to one language.

General detectors need running text; a table may have one accented name in all.
"""

import re

_ALPHABETS = {
    "cp1252": (
        "äöüßé",
        "àâæçéèêëîïôœùûü",
        "áéíóúñüºª",
        "áàâãçéêíóôõúºª",
        "àèéìòù",
        "åäöé",
        "æøåé",
        "áðéíóúýþæö",
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґўђјљњћџ",),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",),
}
_OWN_SCRIPT = ("cp1251", "cp1253")
_PUNCTUATION = "€\xa0–—‘’“”„…°§«»×"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")


def guess_code_page(sample: bytes) -> tuple[str | None, str]:
    """The likeliest code page, and a word as it reads there. Ties go to the more common page."""
    words = [word[:40] for word in dict.fromkeys(_WORD.findall(sample)) if not word.isascii()][:300]
    best: tuple[float, str | None, str] = (float("inf"), None, "")
    for page, alphabets in _ALPHABETS.items():
        try:
            texts = [word.decode(page) for word in words]
        except UnicodeDecodeError:
            continue
        oddity: float = sum(_odd_shape(text, page) for text in texts)
        oddity += min(_strangers("".join(texts), alphabet) for alphabet in alphabets)
        if texts and oddity < best[0]:
            best = (oddity, page, texts[0])
    return best[1:]


def _strangers(text: str, alphabet: str) -> float:
    known = alphabet + alphabet.upper() + _PUNCTUATION
    return sum(0.5 if each.isalpha() else 2 for each in text if not each.isascii() and each not in known)


def _odd_shape(word: str, page: str) -> int:
    """Cyrillic and Greek words hold no Latin letters, and Latin words are not all accents."""
    latin = sum(each.isascii() for each in word)
    if page in _OWN_SCRIPT:
        return len(word) if latin else 0
    capital_inside = any(a.islower() and b.isupper() for a, b in zip(word, word[1:], strict=False))
    return capital_inside + (len(word) if not latin and len(word) > 2 else 0)
