"""The tables of a page."""

import platform
from collections.abc import Sequence
from importlib import metadata

from ..hybrid import Result
from ..hybrid.explain.reduction import Reduction, total
from ..hybrid.plans import solution_schema
from .markup import Figure, Listing
from .wording import shown

_LIBRARIES = ("factmip", "clingo", "mip", "cbcbox")
_PRICES = {
    "slack": "The price is what one more unit on the right-hand side adds to the objective.",
    "reduced_cost": "The reduced cost is what one more unit of the variable adds to the objective.",
}


def plan_listings(result: Result) -> list[Listing]:
    if not result.has_plan:
        return []
    schema = solution_schema(result.declaration)
    return [
        Listing(name, table.columns, table.rows, schema[name].doc) for name, table in result.tables().items()
    ] + [
        Listing(name, table.columns, table.rows, _PRICES[table.columns[-1]])
        for name, table in result.price_tables().items()
    ]


def change_listings(result: Result) -> list[Listing]:
    """For each relation that differs from the earlier plan, the rows that went and came."""
    listings, tables = [], result.tables()
    for each in result.changes["plan"] if result.changes else ():
        rows = [(kind, row) for kind in ("removed", "added") for row in each[kind]]
        rows += [(f"changed: {when}", pair[when]) for pair in each["changed"] for when in ("before", "after")]
        columns = tables[each["relation"]].columns
        cells = [(kind, *map(row.get, columns)) for kind, row in rows]
        listings += [Listing(each["relation"], ["change", *columns], cells)] if cells else []
    return listings


def scenario_listing(scenarios: Sequence[Result]) -> Listing:
    figures = [each.objectives | each.summary for each in scenarios]
    names = list(dict.fromkeys(name for found in figures for name in found))
    settings = list(dict.fromkeys(name for each in scenarios for name in each.set or {}))
    rows = [
        (*map((each.set or {}).get, settings), each.status, *map(found.get, names))
        for each, found in zip(scenarios, figures, strict=True)
    ]
    return Listing("", [name.replace("_", " ") for name in (*settings, "status", *names)], rows)


def forms_listing(runs: Sequence[Result]) -> Listing:
    solved = not runs[0].options.sizes_only
    objectives = list(dict.fromkeys(name for run in runs for name in run.objectives))
    sizes = ("variables", "constraints", "nonzeros")
    columns = ["form", *(["status", *objectives, "bound"] if solved else []), *sizes]
    rows = []
    for run in runs:
        row = [run.form, *([run.status, *map(run.objectives.get, objectives), run.bound] if solved else [])]
        times = [_seconds(run.seconds[stage]) for stage in ("solve", "total")] if solved else []
        rows.append([*row, *map(run.size.get, sizes), *times])
    return Listing("", [*columns, *(["solve (s)", "total (s)"] if solved else [])], rows)


def reduction_listings(reduction: Reduction) -> list[Listing]:
    listings = []
    for title, tallies in (("Variables", reduction.variables), ("Constraints", reduction.constraints)):
        docs = {each.family: each.doc for each in tallies if each.doc}
        whole = total(tallies, reduction.stages)
        stages = [stage for stage in reduction.stages if stage == "rules" or whole.removed[stage]]
        rows = [
            [
                each.family,
                *([docs.get(each.family, "")] if docs else []),
                each.full,
                *([_change(each.added)] if whole.added else []),
                *(_change(-each.removed[stage]) for stage in stages),
                each.left,
            ]
            for each in (*tallies, whole)
        ]
        steps = ["added by rules"] * bool(whole.added) + [stage.replace("_", " ") for stage in stages]
        listings.append(
            Listing(
                title,
                ["family", *["meaning"] * bool(docs), "full", *steps, "left"],
                rows[:-1],
                total=rows[-1],
            )
        )
    return listings


def record(result: Result) -> dict[str, dict[str, object]]:
    """What it takes to repeat the run."""
    facts, options = result.facts, result.options
    counts = {relation.name: len(facts.rows(relation.name)) for relation in facts.schema.relations}
    run: dict[str, object] = {"form": result.form, "solver": result.solver}
    run |= {f"{what} from": method for what, method in result.methods.items() if method}
    run |= {
        "time limit": options.time_limit or "none",
        "threads": options.threads or "unset",
        "seed": options.seed,
    }
    run |= {"rules": options.rules, **({"skipped": list(options.skip)} if options.skip else {})}
    libraries = (*_LIBRARIES, *{"highs": ["highspy"], "scip": ["pyscipopt"]}.get(result.solver, []))
    return {
        "Facts": {"SHA-256": facts.digest(), **counts},
        "Settings": {
            name: "unset" if value is None else shown(value) for name, value in facts.settings.items()
        },
        "Run": run,
        "Seconds": {stage: _seconds(seconds) for stage, seconds in result.seconds.items()},
        "Versions": {**{name: _version(name) for name in libraries}, "Python": platform.python_version()},
    }


def _change(count: int) -> Figure:
    return Figure(count, f"{count:+,}".replace("-", "−") if count else "·")


def _seconds(seconds: float) -> Figure:
    return Figure(seconds, f"{seconds:,.3f}")


def _version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"
