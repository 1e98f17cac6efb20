"""The options that write a page or a picture."""

import functools
from dataclasses import dataclass
from typing import Any

import click

from ..hybrid import Comparison, Result, read_facts
from .options import Command, Input
from .output import warn


@dataclass(frozen=True)
class Showing:
    """The report package is imported only if one of these is given."""

    report: str | None
    picture: str | None
    at: str | None
    state: str | None

    def check(self, given: Input, question: str | None) -> None:
        if all(value is None for value in vars(self).values()):
            return
        from ..report import View, check_outputs

        given.protect(self.report, self.picture)
        facts = functools.partial(read_facts, given.model, given.sources, **given.how)
        check_outputs(given.model, facts, question, self.report, self.picture, View(self.at, self.state))

    def write(self, shown: Result | Comparison) -> None:
        if not self.report and not self.picture:
            return
        from ..report import pictures, write_picture, write_report

        if self.report:
            write_report(shown, self.report, at=self.at, state=self.state)
        if self.picture and pictures(shown, at=self.at, state=self.state):
            write_picture(shown, self.picture, at=self.at, state=self.state)
        elif self.picture:
            warn([f"There is no plan that can be drawn, so {self.picture} was not written."])


def showing_options(command: Command) -> Command:
    """Gives the command `showing`."""

    @click.option(
        "--report", metavar="FILE.html", help="Write a page with the answer, its pictures and the plan."
    )
    @click.option("--picture", metavar="FILE.svg|.png|.pdf", help="Write the pictures of the plan.")
    @click.option(
        "--at",
        metavar="MOMENT",
        help="allocation: draw the system at this time or date. [default: the busiest]",
    )
    @click.option("--state", metavar="NAME", help="allocation: draw this state. [default: the first]")
    @functools.wraps(command)
    def with_showing(**given: Any) -> Any:
        showing = Showing(*(given.pop(name) for name in ("report", "picture", "at", "state")))
        return command(showing=showing, **given)

    return with_showing
