"""A plan as the pictures need it: for each state, the jobs, and the plant that they use."""

from dataclasses import dataclass, field

from ....facts import Facts
from ....hybrid import Plan
from ....report import Swatch, swatches
from ..plant import State, states


@dataclass(frozen=True)
class Job:
    """An operation that runs. `crew` has the properties that each resource supplies; + marks one acquired."""

    operation: str
    project: str
    workstation: str
    crew: dict[str, list[str]] = field(default_factory=dict)

    @property
    def staffing(self) -> list[str]:
        return [f"{resource} ({', '.join(supplied)})" for resource, supplied in self.crew.items()]

    def __str__(self) -> str:
        return f"{self.operation} of {self.project}, in {self.workstation}, with {', '.join(self.staffing)}"


@dataclass(frozen=True)
class Work:
    """`variant` names the state, where there are several."""

    variant: str
    state: State
    jobs: dict[str, Job]
    capacities: dict[str, int]
    units: dict[str, int]
    colours: dict[str, Swatch]

    @property
    def accepted(self) -> dict[str, Swatch]:
        running = {job.project for job in self.jobs.values()}
        return {project: swatch for project, swatch in self.colours.items() if project in running}


def work_by_state(facts: Facts, plan: Plan) -> dict[str, Work]:
    capacities, units = (
        {row[0]: row[1] for row in facts.rows(name)}
        for name in ("workstations", "multidimensional_resources")
    )
    colours, known = swatches(row[0] for row in facts.rows("orders")), states(facts)
    work = {
        name: Work(f"state {name}" if len(known) > 1 else "", state, {}, capacities, units, colours)
        for name, state in known.items()
    }
    projects = {operation: project for operation, project, _ in facts.rows("operations")}
    acquired = {(row["resource"], row["property"]) for row in plan["acquire"]}
    for row in plan["place"]:
        operation = row["operation"]
        work[row["state"]].jobs[operation] = Job(operation, projects[operation], row["workstation"])
    for row in plan["assign"]:
        resource, supplied = row["resource"], row["property"]
        crew = work[row["state"]].jobs[row["operation"]].crew
        crew.setdefault(resource, []).append("+" * ((resource, supplied) in acquired) + supplied)
    return work
