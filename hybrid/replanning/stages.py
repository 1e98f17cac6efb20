"""The programs that a question with added rows or earlier plans is answered by."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

from ...facts import Facts
from ..algebra.statements import Question, minimize
from ..algebra.symbols import Ref
from ..assembly.instance import Instance
from ..kit import Plan, Values
from ..model import Model
from ..plans import solution_schema
from .coverage import covers, is_covered
from .earlier import EarlierPlans, count_changes, differences, not_kept
from .links import Link, row_name, unlinked
from .logic import propose_then_solve
from .restated import finished
from .restatement import Restatement
from .rows import ASSUMED_REACH, changes_from, fix_plan, hold_objectives, keep_rows


class Stages:
    def __init__(self, model: Model, facts: Facts, question: Question, earlier: EarlierPlans) -> None:
        self.model, self.facts, self.question, self.earlier = model, facts, question, earlier
        self.seeds: list[Plan] = [] if earlier.start is None else [earlier.start]
        # The relations whose values the latest stage gave a bound that no row implies.
        self.assumed: list[str] = []

    @property
    def is_plain(self) -> bool:
        """Whether the model as it stands asks the question."""
        return not self.earlier.restrict and is_covered(self.model, self.question)

    @property
    def needs_values(self) -> bool:
        """Whether judging a plan takes the values of variables that it does not show."""
        return self.model.kit.extract is not None and not covers(self.model, "check", self.question)

    @cached_property
    def links(self) -> list[Link]:
        links = self.draft()._links
        return [links[each.name] for each in solution_schema(self.model).relations if each.name in links]

    def links_in(self, plan: Plan) -> list[Link]:
        """Without the relations of added variables that the plan lacks, as an older plan does."""
        solution = self.model.kit.solution
        return [
            link
            for link in self.links
            if solution is None or link.relation in solution or plan.get(link.relation)
        ]

    def require_links(self) -> None:
        if not self.links_in({}):
            raise unlinked(self.model, solution_schema(self.model).relations[0].name)

    def changes(self, plan: Plan) -> list[dict[str, object]]:
        reference = self.earlier.reference
        return [] if reference is None else differences(self.links_in(reference), reference, plan)

    def objections(self, plan: Plan) -> list[str]:
        """What the earlier plans have against this one. It reads the plans alone, and no variable."""
        lost = not_kept(self.links, self.earlier.keep, plan) if self.earlier.keep else []
        found = [f"{row_name(*each)} is not kept." for each in lost]
        most = self.earlier.max_changes
        if most is not None and (count := count_changes(self.changes(plan))) > most:
            found.append(f"The plan has {count} changes, more than {most}.")
        return found

    def draft(self, *also_held: Plan) -> Restatement:
        return Restatement(
            self.model, self.facts, self.question, [*self.earlier.held, *also_held], self.seeds
        )

    def best(self, reached: Sequence[float] = ()) -> Restatement:
        """The question itself. A plan that is known bounds values that the rows alone may not."""
        draft, self.assumed = self._kept(), []
        if self.earlier.max_changes is not None and self.earlier.near is not None:
            self.require_links()
            links = self.links_in(self.earlier.near)
            if any(link.value for link in links):
                hold_objectives(draft, self.question.objectives[:1], reached)
            changes, self.assumed = changes_from(draft, self.earlier.near, links)
            doc = f"At most {self.earlier.max_changes} rows differ from the earlier plan."
            draft.model.constraint(draft.unused("max_changes"), changes <= self.earlier.max_changes, doc=doc)
        return draft

    def nearest(self, plan: Plan, reached: Sequence[float]) -> Restatement:
        """The fewest changes from a plan, among the plans that are as good as `reached`."""
        draft = self._kept()
        hold_objectives(draft, self.question.objectives, reached)
        changes, self.assumed = changes_from(draft, plan, self.links_in(plan))
        draft._ask(minimize(changes, "changes"))
        return draft

    def repair(self, plan: Plan) -> Restatement | None:
        """Any valid plan, sought close to one that is not. Values are left out, which makes it quick."""
        if not (links := [link for link in self.links_in(plan) if not link.value]):
            return None
        draft = self.best()
        draft._ask(minimize(changes_from(draft, plan, links)[0], "changes"))
        return draft

    def values_in(self, draft: Restatement, plan: Plan) -> Values:
        """Those that the plan shows directly."""
        instance, values = Instance(draft.model, self.facts, self.question), {}
        for link in draft._links.values():
            if isinstance(shown := link.expression, Ref):
                order = [link.indices.index(index) for index in shown.indices()]
                entries = link.entries(instance, plan)[0].items()
                values[shown.symbol.name] = {tuple(key[at] for at in order): value for key, value in entries}
        return values

    def completion(self, draft: Restatement, plan: Plan) -> Model:
        """The stage with this plan fixed, which gives the values of the other variables."""
        fixed = draft.model
        draft.model = fixed._copy()
        fix_plan(draft, plan, self.links_in(plan))
        model, draft.model = self.finished(draft), fixed
        # With the plan fixed, the derived rules leave little, and written ones would only take time.
        model.kit = replace(model.kit, rules=None)
        return model

    def declared(self) -> Model:
        """The question as one model, to build or to explain."""
        if self.earlier.near is not None:
            self.require_links()
        return self.model if self.is_plain else self.finished(self.best(), by_logic_first=True)

    def finished(self, draft: Restatement, by_logic_first: bool = False) -> Model:
        """A model that needed a strategy is likely to be one in which a MIP solver alone finds no plan."""
        model = finished(draft, self.model)
        if by_logic_first and self.model.kit.strategy:
            wanted = self.values_in(draft, self.earlier.reference or {})
            model.kit = replace(model.kit, strategy=partial(propose_then_solve, wanted))
        return model

    def doubts(self) -> list[str]:
        return [
            f"No row bounds the values of {relation}, so changes were sought within {ASSUMED_REACH:,} times "
            "the earlier plan's largest, and nothing is proven of them. Give the variable both its bounds."
            for relation in self.assumed
        ]

    def _kept(self) -> Restatement:
        draft = self.draft()
        keep_rows(draft, self.earlier.keep or {})
        return draft


def as_declared(model: Model, facts: Facts, question: Question, earlier: EarlierPlans | None = None) -> Model:
    """The model to build or to explain: itself, or one in which added rows and earlier plans count."""
    return Stages(model, facts, question, earlier or EarlierPlans()).declared()
