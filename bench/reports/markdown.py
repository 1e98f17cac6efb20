"""A report in Markdown."""

import re
from urllib.parse import quote

from tabulate import tabulate

from ...report.wording import shown
from .content import Content
from .sheets import Sheet

# An underscore inside a word starts no emphasis.
_SPECIAL = re.compile(r"[\\`*\[\]|$~]|<(?! )|&(?=\S)|(?<!\w)_|_(?!\w)")


def as_markdown(content: Content, figures: str) -> str:
    """`figures` is the way from the page to the folder of the figures."""
    blocks = [f"# {_escaped(content.title)}"]
    blocks += [f"**Runs contradict each other.** {_escaped(text)}" for text in content.contradictions]
    blocks += content.cautions
    title = None
    for part in content.parts:
        blocks += [f"## {part.title}"] if part.title != title else []
        title = part.title
        if isinstance(part, Sheet):
            blocks += [table(part), _escaped(part.note)]
        else:
            blocks += [f"![{part.title}]({quote(figures)}/{part.name}.svg)", part.caption]
    conditions = "\n".join(f"- {name}: {_escaped(value)}" for name, value in content.conditions.items())
    return "\n\n".join([*blocks, "## Conditions", conditions]) + "\n"


def table(sheet: Sheet) -> str:
    text: str = tabulate(
        [[_escaped(shown(value)) for value in row] for row in sheet.rows],
        sheet.flat_headings,
        "pipe",
        disable_numparse=True,
        colalign=["right" if numeric else "left" for numeric in sheet.numeric],
    )
    return text


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: f"\\{found[0]}", text)
