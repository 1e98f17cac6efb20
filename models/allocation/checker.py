"""Judges a plan by the problem statement. It shares only the schema with the formulation."""

from collections import defaultdict
from collections.abc import Iterator

from ...facts import Facts
from ...hybrid import Plan, Verdict
from .overlaps import Overlaps


def check(facts: Facts, question: str, plan: Plan) -> Verdict:
    judge = _Judge(facts, question, plan)
    if unknown := list(judge.unknown_names()):
        return Verdict(unknown)
    violations = [*judge.projects(), *judge.places(), *judge.supplies(), *judge.acquisitions()]
    physical = list(judge.crowding(published=False))
    published = facts.settings["overlap"] == "published"
    violations += judge.crowding(published=True) if published else physical
    profit, count = judge.earned() - judge.spent(), len(judge.acquired)
    summary = {"profit": profit, "value": judge.earned(), "cost": judge.spent()}
    summary |= {"projects": len(judge.accepted), "acquisitions": count}
    warnings = [
        f"The plan breaks the physical rule in {len(physical)} places, which overlap=published allows."
        f" {physical[0]} Use overlap=exact for a plan that can be carried out."
        for _ in physical[:1]
        if published
    ]
    objective = {"q1": None, "q2": count, "q5": (profit, count)}.get(question, profit)
    return Verdict(violations, objective, summary, warnings)


class _Judge:
    def __init__(self, facts: Facts, question: str, plan: Plan) -> None:
        self.facts, self.question, self.plan = facts, question, plan
        self.values = dict(facts.rows("orders"))
        self.operations = {row[0]: row[1:] for row in facts.rows("operations")}
        self.resources = {row[0]: row[1:] for row in facts.rows("multidimensional_resources")}
        self.workstations = {row[0]: row[1:] for row in facts.rows("workstations")}
        self.overlaps = Overlaps(facts)
        self.lost = self._lost()
        self.accepted = {(row["state"], row["project"]) for row in plan.get("accept", [])}
        self.acquired = {(row["resource"], row["property"]) for row in plan.get("acquire", [])}
        self.placed: dict[tuple[str, str], list[str]] = defaultdict(list)
        for row in plan.get("place", []):
            self.placed[row["state"], row["operation"]].append(row["workstation"])
        self.assigned = [
            (r["state"], r["operation"], r["resource"], r["property"]) for r in plan.get("assign", [])
        ]
        self.working = list(dict.fromkeys(row[:3] for row in self.assigned))

    def _lost(self) -> dict[str, dict[str, set[str]]]:
        """The resources and workstations that each state lacks."""
        listed = [row[0] for row in self.facts.rows("unavailability")]
        down = set(self.facts.settings["down"])
        lost: dict[str, dict[str, set[str]]] = {state: {} for state in listed or ["u1"]}
        for kind, everything in (("resource", self.resources), ("workstation", self.workstations)):
            present = {(state, name) for state, name, up in self.facts.rows(f"unavailability_{kind}s") if up}
            for state in lost:
                lost[state][kind] = down | {
                    name for name in everything if listed and (state, name) not in present
                }
        if self.facts.settings["states"] == "facts":
            return lost
        return {
            f"{state}_" * (len(lost) > 1) + f"{name}_down": lacks | {"resource": lacks["resource"] | {name}}
            for state, lacks in lost.items()
            for name in self.resources
        }

    def unknown_names(self) -> Iterator[str]:
        known = {
            "state": self.lost.keys(),
            "project": self.values.keys(),
            "operation": self.operations.keys(),
            "resource": self.resources.keys(),
            "workstation": self.workstations.keys(),
            "property": dict.fromkeys(row[0] for row in self.facts.rows("properties")).keys(),
        }
        for relation, rows in self.plan.items():
            for kind in rows[0] if rows else ():
                for name in sorted({row[kind] for row in rows} - known[kind]):
                    yield f"{relation} names the {kind} '{name}', which does not exist."

    def projects(self) -> Iterator[str]:
        for state in self.lost if self.question in ("q1", "q2", "q3") else ():
            for project in self.values:
                if (state, project) not in self.accepted:
                    yield f"In state {state}, project {project} does not run, as {self.question} demands."

    def places(self) -> Iterator[str]:
        for state, lacks in self.lost.items():
            for operation, (project, _) in self.operations.items():
                places = self.placed.get((state, operation), [])
                if (state, project) not in self.accepted and places:
                    yield f"In state {state}, {operation} is placed, though {project} is not accepted."
                elif (state, project) in self.accepted and len(places) != 1:
                    yield f"In state {state}, {operation} is in {len(places)} workstations instead of one."
                elif places and places[0] in lacks["workstation"]:
                    yield f"In state {state}, {operation} is in {places[0]}, which is not available."

    def supplies(self) -> Iterator[str]:
        able = self.acquired | {row[:2] for row in self.facts.rows("resource_properties") if row[2]}
        allowed = {row[:2] for row in self.facts.rows("possible_allocations") if row[2]}
        needs = [row[:2] for row in self.facts.rows("properties_for_operations") if row[2]]
        suppliers = {
            (state, operation, needed): 0
            for state in self.lost
            for operation, needed in needs
            if (state, self.operations[operation][0]) in self.accepted
        }
        for state, operation, resource, supplied in self.assigned:
            if (state, operation, supplied) in suppliers:
                suppliers[state, operation, supplied] += 1
            else:
                yield f"In state {state}, {operation} gets {supplied}, but does not need it or does not run."
            if (resource, supplied) not in able:
                yield f"In state {state}, {resource} supplies {supplied}, which it neither has nor acquires."
            if resource in self.lost[state]["resource"]:
                yield f"In state {state}, {resource} works on {operation}, though it is not available."
            for place in self.placed.get((state, operation), []):
                if (place, resource) not in allowed:
                    yield f"In state {state}, {resource} works in {place}, where it is not allowed."
        for (state, operation, needed), count in suppliers.items():
            if count != 1:
                yield f"In state {state}, {operation} gets {needed} from {count} resources instead of one."

    def acquisitions(self) -> Iterator[str]:
        listed = {row[:2] for row in self.facts.rows("resource_properties") if row[3]}
        for resource, name in sorted(self.acquired):
            if self.question in ("q1", "q3"):
                yield f"{resource} acquires {name}, and {self.question} allows no acquisition."
            elif self.facts.settings["acquire"] == "listed" and (resource, name) not in listed:
                yield f"{resource} acquires {name}, which it cannot."

    def crowding(self, published: bool) -> Iterator[str]:
        placements = [(*key, place) for key, places in self.placed.items() for place in places]
        for limit, table, uses in (
            ("units", self.resources, self.working),
            ("capacity", self.workstations, placements),
        ):
            users: dict[tuple[str, str], list[str]] = defaultdict(list)
            for state, operation, name in uses:
                users[state, name].append(operation)
            for (state, name), operations in users.items():
                most = table[name][0]
                find = self.overlaps.crowded_neighbours if published else self.overlaps.crowd
                if len(operations) > most and (crowd := find(operations, most)):
                    yield f"In state {state}, {name} has {', '.join(crowd)} at once, with {limit}={most}."

    def earned(self) -> float:
        return float(sum(self.values[project] for _, project in sorted(self.accepted)))

    def spent(self) -> float:
        paid = [(operation, self.resources[resource][1]) for _, operation, resource in self.working]
        paid += [
            (key[1], self.workstations[place][1]) for key, places in self.placed.items() for place in places
        ]
        return float(sum(self.operations[operation][1] * cost for operation, cost in paid))
