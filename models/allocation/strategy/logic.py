"""Whether all projects can run, and with how few acquisitions, as a question to clingo (staffing.lp)."""

from collections import defaultdict
from pathlib import Path

from ....hybrid import Logic, LogicAnswer, Search
from ..plan import as_plan
from .ways import Ways

_RULES = Path(__file__).with_name("staffing.lp")


class StaffingLogic:
    """`from_below` raises the bound with unsatisfiable cores; otherwise each plan must beat the last."""

    def __init__(self, search: Search, ways: Ways, from_below: bool) -> None:
        self.search, self.ways, self.from_below = search, ways, from_below
        self.properties = list(dict.fromkeys(name for needs in ways.needs for name in needs))
        arguments = ["--opt-strategy=usc"] if from_below else ["--heuristic=Domain", "--configuration=trendy"]
        self.logic = Logic(search, _RULES, self._facts(), arguments)

    def solve(self, conflicts: int | None) -> None:
        """For q3, any plan ends the search."""
        search, counting = self.search, self.search.question == "q2"
        if counting and search.best is not None and not self.from_below:
            self.logic.control.configuration.solve.opt_mode = f"opt,{round(search.best) - 1}"  # type: ignore[union-attr]
        answer = self.logic.solve(conflicts, self._offer)
        if answer.status == "unsatisfiable" or counting and answer.exhausted:
            search.refute("clingo")
        elif counting and self.from_below:
            search.prove(int((self.logic.control.statistics["summary"].get("lower") or [0])[0]), "clingo")

    def _facts(self) -> dict[str, list[tuple[int, ...]]]:
        ways, facts = self.ways, defaultdict[str, list[tuple[int, ...]]](list)
        for state, lost in enumerate(ways.lost.values()):
            facts["state"].append((state,))
            facts["up"] += [(state, item) for item in range(len(ways.limits)) if not lost >> item & 1]
        facts["limit"] += enumerate(ways.limits)
        for at, group in enumerate(ways.groups):
            facts["group"] += [(at, operation) for operation in group]
            facts["larger"] += [(at, limit) for limit in sorted(set(ways.limits)) if len(group) > limit]
        for at, needs in enumerate(ways.needs):
            facts["needs"] += [(at, self.properties.index(name)) for name in needs]
            places = (w for w in ways.suppliers[needs[0]] if all(w in ways.suppliers[name] for name in needs))
            facts["may_place"] += [(at, place) for place in places]
        for at, name in enumerate(self.properties):
            facts["supplier"] += [
                (at, w, m) for w, resources in ways.suppliers[name].items() for m in resources
            ]
            for resource, able in ways.able.items():
                if name in able:
                    facts["can_acquire" if able[name] else "has"].append((resource, at))
        return facts

    def _offer(self, answer: LogicAnswer) -> bool:
        ways, states = self.ways, list(self.ways.lost)
        acquired = {(resource, self.properties[at]) for resource, at in answer.atoms["acquired"]}
        used = defaultdict(list)
        for state, operation, item in sorted(answer.atoms["uses"]):
            used[states[state], operation].append(item)
        places, supplies = [], []
        for (state_name, operation), (place, *crew) in used.items():
            places.append((state_name, ways.operations[operation], ways.names[place]))
            for name in ways.needs[operation]:
                able = (m for m in crew if ways.able[m].get(name) is False or (m, name) in acquired)
                supplies.append((state_name, ways.operations[operation], ways.names[next(able)], name))
        plan = as_plan(
            ways.facts, [(state, name) for state in states for name in ways.projects], places, supplies
        )
        self.search.offer(plan, ways.objective(plan, self.search.question), "clingo")
        return self.search.question == "q2" and not self.search.settled
