"""Each model's example with a rule that cuts off its optimum: python -m factmip.bench.targets.added_rules"""

import argparse
from collections.abc import Callable
from typing import Any

from ...hybrid import Sum, solve
from ...models import example, load_model
from .measure import Markdown

# In words, and as the row and its indices, from the model's indices and variables.
RULES: dict[str, tuple[str, Callable[[Any, Any], tuple[Any, Any]]]] = {
    "allocation": (
        "At most three projects",
        lambda at, v: (Sum(at["p"], v["R"][at["u"], at["p"]]) <= 3, at["u"]),
    ),
    "configuration": (
        "At most four products a machine",
        lambda at, v: (Sum(at["i"], v["Y"][at["i"], at["k"]]) <= 4, at["k"]),
    ),
    "flowline": ("At least three machines", lambda at, v: (Sum(at["k"], v["Z"][at["k"]]) >= 3, ())),
    "modules": (
        "Facing and drilling in different modules",
        lambda at, v: (v["x"]["face", at["m"]] + v["x"]["drill", at["m"]] <= 1, at["m"]),
    ),
    "loading": ("At most three jobs", lambda at, v: (Sum(at["j"], v["y"][at["j"]]) <= 3, ())),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS")
    limit = parser.parse_args().limit
    headers = ("model", "rule", "optimum without", "first plan s", "status", "objective", "bound", "s")
    table = Markdown(f"One added rule (limit {limit:g} s)", headers)
    for name, (words, rule) in RULES.items():
        model, facts = load_model(name).extend(name), example(name)
        before = solve(model, facts)
        row, each = rule(model.indices, model.variables)
        model.constraint("added", row, each=each)
        after = solve(model, facts, time_limit=limit, threads=2)
        first = next((entry["seconds"] for entry in after.history if "objective" in entry), None)
        figures = [
            None if value is None else f"{value:,.6g}"
            for value in (before.objective, after.objective, after.bound)
        ]
        table.row([name, words, figures[0], first, after.status, *figures[1:], after.seconds["total"]])


if __name__ == "__main__":
    main()
