"""One self-contained page for a result or a comparison, and the shorter one that a notebook shows."""

from pathlib import Path
from typing import Any

from ..facts import whole_file
from ..hybrid import Comparison, Result
from ..hybrid.explain.difference import changes_headline
from ..hybrid.explain.wording import scope
from .answer import answer_of
from .forms import agreement, forms_picture
from .illustration import Moment, View, all_variants, leading, pictures
from .listings import (
    change_listings,
    forms_listing,
    plan_listings,
    record,
    reduction_listings,
    scenario_listing,
)
from .markup import environment
from .paths import PAGE_SUFFIXES, check_path
from .progress import methods_listing, progress_pictures
from .sparsity import sparsity_picture
from .stages import stages_of

_EXPLAINING_SECONDS = 5


def write_report(
    shown: Result | Comparison, path: str | Path, *, at: Moment | None = None, state: str | None = None
) -> None:
    """Write the answer, its pictures, the plan, the reduction and the record of the run as one HTML file."""
    check_path(path, PAGE_SUFFIXES)
    result = leading(shown)
    drawn, stages = all_variants(result, View(at, state)), stages_of(result)
    explanation = result.explanation
    if explanation is None and result.status == "infeasible" and not result.interrupted:
        explanation = result.explain(_EXPLAINING_SECONDS)
    page = _render(
        "report.html",
        shown,
        pictures=drawn,
        explanation=explanation,
        changes=result.changes and (changes_headline(result.changes), change_listings(result)),
        methods=methods_listing(result),
        progress=progress_pictures(result),
        stages=stages,
        sparsity=[sparsity_picture(stages.patterns)] if len(stages.patterns) > 1 else [],
        tallies=reduction_listings(stages.reduction) if stages.reduction else [],
        record=record(result),
    )
    with whole_file(path, keep="unsigned") as draft:
        draft.write_text(page, encoding="utf-8", errors="backslashreplace")


def notebook_html(shown: Result | Comparison) -> str:
    """No script and no rebuilding, so that it shows at once and survives in a saved notebook."""
    return _render("notebook.html", shown, pictures=pictures(shown), explanation=leading(shown).explanation)


def _render(template: str, shown: Result | Comparison, **parts: Any) -> str:
    result = leading(shown)
    forms = None
    if isinstance(shown, Comparison):
        forms = {
            "agreement": agreement(shown),
            "listing": forms_listing(shown.runs),
            "picture": forms_picture(shown.runs),
        }
    page = environment().get_template(template)
    return page.render(
        result=result,
        answer=answer_of(shown),
        forms=forms,
        scenarios=scenario_listing(result.scenarios) if result.scenarios else None,
        plan=plan_listings(result),
        scope=scope,
        **parts,
    )
