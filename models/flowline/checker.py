"""Judges a design from the problem statement alone."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum

from ...facts import Facts
from ...hybrid import Plan, Verdict

TOLERANCE = 1e-9  # relative: a line's own time, given as available_time, must not fail by rounding
SHARED = {"machine": 1, "turret": 2, "module": 3, "spindle": 3}  # leading fields of a position

Position = tuple[int, int, int]  # machine, direction, module


@dataclass(frozen=True)
class _Operation:
    operation: str
    part: str
    side: str
    stroke: float
    feed_min: float
    feed_max: float


def check(facts: Facts, question: str, plan: Plan) -> Verdict:
    unreadable = list(_misplaced(facts, plan))
    if unreadable:
        return Verdict(unreadable, None, {})
    design = Design(facts, plan)
    misshapen = list(design.shape())
    if misshapen:
        return Verdict(misshapen, None, {})
    violations = [*design.orientations(), *design.sides(), *design.feeds(), *design.pairs()]
    time, available = design.time(), facts.settings["available_time"]
    if time > available * (1 + TOLERANCE):
        violations.append(f"the batches take {time:.10g}, more than the available time {available:.10g}")
    summary = {
        "machines": design.machines,
        "turrets": sum(len(modules) > 1 for modules in design.heads.values()),
        "modules": sum(map(len, design.heads.values())),
        "reorientations": design.reorientations(),
        "time": time,
    }
    return Verdict(violations, design.cost(), summary)


def machine_times(facts: Facts, plan: Plan) -> dict[tuple[str, int], float]:
    """For a valid design: each part's time on each machine, with the transfer."""
    design = Design(facts, plan)
    slowest = design.slowest_heads()
    return {at: slowest[at] + facts.settings["transfer_time"] for at in design.turned}


def _misplaced(facts: Facts, plan: Plan) -> Iterator[str]:
    places = {row[0]: 0 for row in facts.rows("operations")}
    allowed = set(facts.rows("directions"))
    for row in plan.get("place", []):
        operation = row["operation"]
        if operation not in places:
            yield f"operation '{operation}' is not in the data"
            continue
        places[operation] += 1
        if (operation, row["direction"]) not in allowed:
            yield f"operation '{operation}' does not allow direction {row['direction']}"
    for operation, count in places.items():
        if count != 1:
            yield f"operation '{operation}' is " + (f"placed {count} times" if count else "not placed")


class Design:
    def __init__(self, facts: Facts, plan: Plan) -> None:
        self.facts, self.settings = facts, facts.settings
        self.position: dict[str, Position] = {
            row["operation"]: (row["machine"], row["direction"], row["module"]) for row in plan["place"]
        }
        self.heads: dict[tuple[int, int], dict[int, list[_Operation]]] = defaultdict(dict)
        self.operations = [_Operation(*row) for row in facts.rows("operations")]
        for operation in self.operations:
            machine, direction, module = self.position[operation.operation]
            self.heads[machine, direction].setdefault(module, []).append(operation)
        self.machines = len({machine for machine, _ in self.heads})
        self.turned: dict[tuple[str, int], list[str]] = defaultdict(list)
        for row in plan.get("orient", []):
            self.turned[row["part"], row["machine"]].append(row["orientation"])

    def shape(self) -> Iterator[str]:
        """The numbering and the orientations' rows, without which cost and time mean nothing."""
        used = sorted({machine for machine, _ in self.heads})
        if used != list(range(1, self.machines + 1)):
            yield f"machines must count from 1 without gaps, not {used}"
        for (machine, direction), modules in self.heads.items():
            if sorted(modules) != list(range(1, len(modules) + 1)):
                yield f"{_head(machine, direction)}: modules must count from 1 without gaps"
        known = {row[:2] for row in self.facts.rows("orientations")}
        for (part, machine), orientations in self.turned.items():
            if machine not in used:
                yield f"part '{part}' is oriented on machine {machine}, which has no operation"
            for orientation in orientations:
                if (part, orientation) not in known:
                    yield f"part '{part}' has no orientation '{orientation}'"
        for part in sorted({part for part, _ in known}):
            for machine in used:
                if (count := len(self.turned.get((part, machine), []))) != 1:
                    yield f"part '{part}' needs one orientation on machine {machine}, not {count}"
        if self.machines > self.settings["max_machines"]:
            yield f"the line has {self.machines} machines, more than max_machines"

    def orientations(self) -> Iterator[str]:
        reaches = set(self.facts.rows("orientations"))
        for operation in self.operations:
            machine, direction, _ = self.position[operation.operation]
            [orientation] = self.turned[operation.part, machine]
            if (operation.part, orientation, operation.side, direction) not in reaches:
                yield (
                    f"{_head(machine, direction)} cannot reach operation '{operation.operation}' "
                    f"in orientation '{orientation}' of part '{operation.part}'"
                )

    def sides(self) -> Iterator[str]:
        sides, directions = defaultdict(set), defaultdict(set)
        for operation in self.operations:
            machine, direction, _ = self.position[operation.operation]
            sides[machine, direction, operation.part].add(operation.side)
            directions[machine, operation.part, operation.side].add(direction)
        for (machine, direction, part), worked in sides.items():
            if len(worked) > 1:
                yield f"{_head(machine, direction)} works {len(worked)} sides of part '{part}'"
        for (machine, part, side), used in directions.items():
            if len(used) > 1:
                yield f"machine {machine} works side '{side}' of part '{part}' from {len(used)} directions"
        for machine in range(1, self.machines + 1):
            if all((machine, direction) in self.heads for direction in range(1, 5)):
                yield f"machine {machine} has heads in all four directions"
        for head, modules in self.heads.items():
            if len(modules) > self.settings["max_modules"]:
                yield f"{_head(*head)} has {len(modules)} modules, more than max_modules"

    def _strokes(self) -> Iterator[tuple[Position, str, list[_Operation]]]:
        for (machine, direction), modules in self.heads.items():
            for module, operations in modules.items():
                for part in dict.fromkeys(operation.part for operation in operations):
                    yield (machine, direction, module), part, [o for o in operations if o.part == part]

    def feeds(self) -> Iterator[str]:
        for (machine, direction, module), part, stroke in self._strokes():
            if max(o.feed_min for o in stroke) > min(o.feed_max for o in stroke):
                yield f"{_head(machine, direction)}, module {module}: no common feed rate for part '{part}'"

    def pairs(self) -> Iterator[str]:
        at = self.position
        for before, after in self.facts.rows("precedes"):
            a, b = at[before], at[after]
            if not (a[0] < b[0] or (a[:2] == b[:2] and a[2] < b[2])):
                yield f"operation '{before}' must precede '{after}'"
        for first, second, level in self.facts.rows("together"):
            if at[first][: SHARED[level]] != at[second][: SHARED[level]]:
                yield f"operations '{first}' and '{second}' must be together by {level}"
        for first, second, level in self.facts.rows("apart"):
            shared = at[first][: SHARED[level]] == at[second][: SHARED[level]]
            if shared and (level != "turret" or len(self.heads[at[first][:2]]) > 1):
                yield f"operations '{first}' and '{second}' must be apart by {level}"

    def reorientations(self) -> int:
        return sum(
            machine > 1 and orientation != self.turned[part, machine - 1]
            for (part, machine), orientation in self.turned.items()
        )

    def cost(self) -> float:
        price = self.settings
        costs = [price["cost_machine"] * self.machines, price["cost_reorientation"] * self.reorientations()]
        for modules in self.heads.values():
            if len(modules) > 1:
                costs.append(price["cost_turret"] + price["cost_module"] * len(modules))
            else:
                costs.append(price["cost_single_spindle" if len(modules[1]) == 1 else "cost_spindle_box"])
        return fsum(costs)

    def slowest_heads(self) -> dict[tuple[str, int], float]:
        """The slowest head's time, by part and machine."""
        cutting: dict[tuple[str, int, int], float] = defaultdict(float)
        for (machine, direction, _), part, stroke in self._strokes():
            time = max(o.stroke for o in stroke) / min(o.feed_max for o in stroke)
            cutting[part, machine, direction] += time + self.settings["approach_time"]
        slowest: dict[tuple[str, int], float] = defaultdict(float)
        for (part, machine, direction), time in cutting.items():
            modules = len(self.heads[machine, direction])
            rotating = self.settings["rotation_time"] * modules if modules > 1 else 0
            slowest[part, machine] = max(slowest[part, machine], time + rotating)
        return slowest

    def time(self) -> float:
        """Runs each batch step by step. Once the line is full, every further round adds the same time."""
        slowest, m = self.slowest_heads(), self.machines

        def run(parts: list[str]) -> float:
            return fsum(
                max(slowest[parts[step - k], k + 1] for k in range(m) if 0 <= step - k < len(parts))
                + self.settings["transfer_time"]
                for step in range(len(parts) + m - 1)
            )

        total = 0.0
        for batch, quantity in self.facts.rows("batches"):
            parts = [part for name, _, part in sorted(self.facts.rows("batch_sequence")) if name == batch]
            rounds = min(quantity, m)
            total += run(parts * rounds)
            total += (quantity - rounds) * (run(parts * (rounds + 1)) - run(parts * rounds))
        return total


def _head(machine: int, direction: int) -> str:
    return f"machine {machine}, direction {direction}"
