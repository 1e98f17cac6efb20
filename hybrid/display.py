"""How a result shows itself in a notebook."""

import importlib


class DisplayedByReport:
    """`report` draws the page. It lies above this package, and so is found by name, as a picture is."""

    def _repr_html_(self) -> str:
        page: str = importlib.import_module("..report.page", __package__).notebook_html(self)
        return page
