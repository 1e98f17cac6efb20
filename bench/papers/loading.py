"""Solimanpur, Abazari and Sattari: the optima of ten problems, and the heuristic that they beat."""

from ...models import example
from .loading_problems import SOURCE, problems
from .study import Study, figures

PAPER = figures("loading")

_HEURISTIC = "The paper's own optimum beats this heuristic by as much, so the gain is not ours."


def reproduce(study: Study) -> None:
    shifts = {1: example("loading")}
    if folder := study.folder("fms_loading", "problems 2 to 10", SOURCE):
        shifts = problems(folder.parent)
    optima = study.table("optima", "The best plan for each problem")
    results = {
        number: study.solve(facts) for number, facts in shifts.items() if str(number) in PAPER["problems"]
    }
    heuristic = study.table("heuristic", "The optimum beside the immune algorithm")
    for number, result in results.items():
        case, printed = f"problem {number}", PAPER["problems"][str(number)]
        unsettled = result.status not in ("optimal", "infeasible")
        optima.answer(case, printed["objective"], result, better="higher")
        for measure in ("unbalance", "throughput"):
            optima.compare(case, measure, printed[measure], result.summary.get(measure), unsettled=unsettled)
        if number == 1:
            chosen = ", ".join(
                sorted(row["job"].removeprefix("j") for row in result.solution.get("select", []))
            )
            optima.compare(case, "jobs chosen", PAPER["jobs_of_problem_1"], chosen, unsettled=unsettled)
        if "heuristic" in printed:
            heuristic.answer(
                case, printed["heuristic"], result, "heuristic's objective", comparable=False, why=_HEURISTIC
            )
