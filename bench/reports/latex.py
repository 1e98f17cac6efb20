"""A report as a LaTeX document, whose tables and figures can be copied into a paper."""

import itertools
import re
import unicodedata

from ...report.wording import shown
from .content import Content, Picture
from .sheets import Sheet

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=18mm]{geometry}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{booktabs,graphicx}
\begin{document}"""
_SYMBOLS = {
    **{each: f"\\{each}" for each in "&%$#_{}"},
    **{each: f"{{{each}}}" for each in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    **{each: f"${each}$" for each in "<>|"},
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "≈": r"$\approx$",
    "×": r"$\times$",
    "–": "--",
}
# Letters of Latin scripts that pdfLaTeX cannot set with T1 fonts.
_UNSET_LETTERS = "ĦħĸĿŀŉŦŧſ"
_ROWS_A_PAGE = 48
_LONGEST_UNBROKEN = 70


def as_latex(content: Content, figures: str) -> str:
    blocks = [_PREAMBLE, f"\\section*{{{_escaped(content.title)}}}"]
    blocks += [f"\\textbf{{Runs contradict each other.}} {_escaped(text)}" for text in content.contradictions]
    blocks += content.cautions
    conditions = (f"\\item[{_escaped(name)}] {_escaped(value)}" for name, value in content.conditions.items())
    blocks.append(
        "\n".join([r"\begin{description}\setlength{\itemsep}{0pt}", *conditions, r"\end{description}"])
    )
    blocks += [table(part) if isinstance(part, Sheet) else _figure(part, figures) for part in content.parts]
    return "\n\n".join([*blocks, r"\end{document}"]) + "\n"


def table(sheet: Sheet) -> str:
    """A long table is cut into pages, and a wide one is scaled to the line."""
    floats = []
    for first in range(0, len(sheet.rows), _ROWS_A_PAGE):
        caption = f"{sheet.title}, continued." if first else f"{sheet.title}. {sheet.note}"
        rows = sheet.rows[first : first + _ROWS_A_PAGE]
        lines = [
            r"\begin{table}[!htbp]\centering\small",
            f"\\caption{{{_escaped(caption)}}}" + ("" if first else f"\\label{{tab:{sheet.name}}}"),
            r"\medskip\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            f"\\begin{{tabular}}{{{''.join(_alignment(sheet, at) for at in range(len(sheet.columns)))}}}",
            r"\toprule",
            *_groups(sheet),
            _line([_escaped(heading) for heading in sheet.headings]),
            r"\midrule",
            *(_line([_escaped(shown(value)) for value in row]) for row in rows),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
        ]
        floats.append("\n".join(lines))
    # LaTeX can hold only so many floats back.
    return "\n\\clearpage\n".join(floats)


def _alignment(sheet: Sheet, at: int) -> str:
    if sheet.numeric[at]:
        return "r"
    return "p{7cm}" if any(len(str(row[at])) > _LONGEST_UNBROKEN for row in sheet.rows) else "l"


def _groups(sheet: Sheet) -> list[str]:
    cells, rules, at = [], [], 1
    for group, members in itertools.groupby(sheet.groups):
        span = len(list(members))
        cells += [f"\\multicolumn{{{span}}}{{c}}{{{_escaped(group)}}}"] if group else [""] * span
        rules += [f"\\cmidrule(lr){{{at}-{at + span - 1}}}"] if group else []
        at += span
    return [_line(cells), " ".join(rules)] if rules else []


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _figure(picture: Picture, folder: str) -> str:
    return "\n".join(
        [
            r"\begin{figure}[!htbp]\centering",
            f"\\includegraphics[width=\\linewidth]{{{folder}/{picture.name}.pdf}}",
            f"\\caption{{{_escaped(f'{picture.title}. {picture.caption}')}}}\\label{{fig:{picture.name}}}",
            r"\end{figure}",
        ]
    )


def _escaped(text: str) -> str:
    quoted = re.sub(r"(?<!\w)'(?=\w)", "`", unicodedata.normalize("NFC", text))
    return "".join(
        _SYMBOLS.get(each) or (each if _can_be_set(each) else f"[U+{ord(each):04X}]".join("{}"))
        for each in quoted
    )


def _can_be_set(character: str) -> bool:
    return character.isprintable() and ord(character) < 0x180 and character not in _UNSET_LETTERS
