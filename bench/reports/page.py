"""A report as one HTML page that needs no other file."""

import base64
import itertools
from pathlib import Path

from ...report.markup import environment
from .content import Content


def as_html(content: Content) -> str:
    experiment, templates = content.experiment, environment(Path(__file__).parent)
    templates.filters["base64"] = lambda file: base64.b64encode(file).decode()
    templates.filters["spans"] = lambda groups: [
        (name, len(list(each))) for name, each in itertools.groupby(groups)
    ]
    answered = sum(row["outcome"] == "answered" for row in experiment.rows)
    tiles = {
        "instances": len(experiment.instances),
        "methods": len(experiment.cells),
        "runs": len(experiment.rows),
        "runs answered": answered,
        "contradictions": len(content.contradictions),
    }
    sections = [list(parts) for _, parts in itertools.groupby(content.parts, lambda part: part.title)]
    return templates.get_template("page.html").render(content=content, tiles=tiles, sections=sections)
