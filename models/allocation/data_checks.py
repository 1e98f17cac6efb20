"""Checks of the facts that span several relations."""

from collections.abc import Iterator

from ...facts import Facts, Problem, suggest

_AVAILABILITY = (
    ("resource", "multidimensional_resources", "unavailability_resources"),
    ("workstation", "workstations", "unavailability_workstations"),
)


def operations_without_needs(facts: Facts) -> Iterator[Problem]:
    for (operation,) in facts.query(
        "SELECT operation FROM operations"
        " WHERE operation NOT IN (SELECT operation FROM properties_for_operations WHERE needed)"
    ):
        yield Problem(
            f"Operation '{operation}' needs no property, so nobody would work on it",
            "Add what it needs to properties_for_operations, or remove it",
            facts.place("operations", operation=operation),
        )


def projects_without_operations(facts: Facts) -> Iterator[Problem]:
    for (project,) in facts.query(
        "SELECT project FROM orders WHERE project NOT IN (SELECT project FROM operations)"
    ):
        yield Problem(
            f"Project '{project}' has no operations, so it earns its value at no cost",
            "Add its operations, or remove it",
            facts.place("orders", project=project),
            warning=True,
        )


def never_available(facts: Facts) -> Iterator[Problem]:
    for kind, relation, states in _AVAILABILITY if facts.has("unavailability") else ():
        sql = (
            f"SELECT {kind} FROM {relation} WHERE {kind} NOT IN (SELECT {kind} FROM {states} WHERE available)"
        )
        for (name,) in facts.query(sql):
            yield Problem(
                f"The {kind} '{name}' is available in no state, because a missing row means unavailable",
                f"If it can work, add a row with available=1 to {states}",
                facts.place(relation, **{kind: name}),
                warning=True,
            )


def unknown_losses(facts: Facts) -> Iterator[Problem]:
    if not facts.settings["down"]:
        return
    known = [row[0] for _, relation, _ in _AVAILABILITY for row in facts.rows(relation)]
    for name in facts.settings["down"]:
        if name not in known:
            yield Problem(
                f"'{name}' in the setting 'down' is no resource or workstation.{suggest(name, known)}",
                "List names from multidimensional_resources or workstations",
                facts.place("setting", name="down"),
            )


def gaps_in_schedule(facts: Facts) -> Iterator[Problem]:
    if not facts.has("schedule"):
        return
    for (operation,) in facts.query(
        "SELECT operation FROM operations WHERE operation NOT IN (SELECT operation FROM schedule)"
    ):
        yield Problem(
            f"Operation '{operation}' has no start, so its overlaps cannot be derived",
            "Add it to schedule, or leave schedule out and list the overlaps in sequence_constraints",
            facts.place("operations", operation=operation),
        )


def overlaps_against_schedule(facts: Facts) -> Iterator[Problem]:
    if not facts.has("schedule") or not facts.has("sequence_constraints"):
        return
    spans = {
        operation: (start, start + duration)
        for operation, start, duration in facts.query(
            "SELECT operation, start, duration FROM schedule JOIN operations USING (operation)"
        )
    }
    apart = [
        (first, second)
        for first, second in facts.query("SELECT first, second FROM sequence_constraints WHERE overlap")
        if first in spans and second in spans and first != second
        if max(spans[first][0], spans[second][0]) >= min(spans[first][1], spans[second][1])
    ]
    for first, second in apart[:1]:
        yield Problem(
            f"The schedule keeps {len(apart)} of the listed overlaps apart, such as '{first}' and '{second}';"
            " the schedule counts",
            "Correct the starts, or leave sequence_constraints out",
            facts.place("sequence_constraints", first=first, second=second),
            warning=True,
        )


CHECKS = (
    operations_without_needs,
    projects_without_operations,
    never_available,
    unknown_losses,
    gaps_in_schedule,
    overlaps_against_schedule,
)
