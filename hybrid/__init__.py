"""Declare a model once, and solve it in the full, the reduced or the hybrid form."""

from .algebra.functions import Exists, Max, Min, Piecewise, Sum
from .algebra.sources import per_facts
from .algebra.statements import Question, maximize, minimize
from .answering import Comparison, check_sources, compare, solve, verify
from .errors import OutOfMemory, SolveError
from .explain import Difference, Explanation, explain, what_if
from .handover.declaring import file_model
from .handover.editable import Editable
from .handover.entries import derived_rules, export, to_mip
from .handover.reading import program_name
from .inputs import read_facts
from .kit import Plan, Values, Verdict
from .model import Model
from .plans import solution_schema
from .replanning.restatement import Restatement
from .run.options import Progress, RunOptions
from .run.result import Interrupted, Result
from .run.search import Search
from .run.sweep import Sweep
from .solvers.protocol import Outcome
from .tactics.logic import Logic, LogicAnswer
from .tactics.lp_guided import LpGuidedSearch
from .tactics.master import Master
from .worker import SharedFloats

__all__ = [
    "Comparison",
    "Difference",
    "Editable",
    "Exists",
    "Explanation",
    "Interrupted",
    "Logic",
    "LogicAnswer",
    "LpGuidedSearch",
    "Master",
    "Max",
    "Min",
    "Model",
    "OutOfMemory",
    "Outcome",
    "Piecewise",
    "Plan",
    "Progress",
    "Question",
    "Restatement",
    "Result",
    "RunOptions",
    "Search",
    "SharedFloats",
    "SolveError",
    "Sum",
    "Sweep",
    "Values",
    "Verdict",
    "check_sources",
    "compare",
    "derived_rules",
    "explain",
    "export",
    "file_model",
    "maximize",
    "minimize",
    "per_facts",
    "program_name",
    "read_facts",
    "solution_schema",
    "solve",
    "to_mip",
    "verify",
    "what_if",
]
