"""The facts of a plant and its projects, and the relations of a plan. Names and symbols are the paper's."""

from ...facts import Flag, Integer, Moment, Name, Number, Relation, Schema, Setting
from .data_checks import CHECKS

_PROJECT = Name("project", symbol="p", references="orders")
_OPERATION = Name("operation", symbol="o", references="operations")
_PROPERTY = Name("property", symbol="f", references="properties")
_RESOURCE = Name("resource", symbol="m", references="multidimensional_resources")
_WORKSTATION = Name("workstation", symbol="w", references="workstations")
_STATE = Name("state", symbol="u", references="unavailability")

SCHEMA = Schema(
    [
        Relation(
            "orders",
            [Name("project", symbol="p"), Number("value", symbol="vt", min=0)],
            doc="What a project earns if all its operations run.",
        ),
        Relation(
            "operations",
            [Name("operation", symbol="o"), _PROJECT, Number("duration", symbol="ct", min=0)],
            key=["operation"],
            doc="Each operation's project and duration.",
        ),
        Relation("properties", [Name("property", symbol="f")], doc="Skills, tools and software."),
        Relation(
            "multidimensional_resources",
            [
                Name("resource", symbol="m"),
                Integer("units", symbol="ar", min=1),
                Number("cost", symbol="rc", min=0),
            ],
            doc="How many operations a resource can work on at once, and its cost per time unit.",
        ),
        Relation(
            "workstations",
            [
                Name("workstation", symbol="w"),
                Integer("capacity", symbol="sa", min=1),
                Number("cost", symbol="cr", min=0),
            ],
            doc="How many operations a workstation holds at once, and its cost per time unit.",
        ),
        Relation(
            "properties_for_operations",
            [_OPERATION, _PROPERTY, Flag("needed", symbol="sc", default=1)],
            doc="The properties that an operation needs.",
        ),
        Relation(
            "resource_properties",
            [
                _RESOURCE,
                _PROPERTY,
                Flag("has", symbol="ra", default=1),
                Flag("can_acquire", symbol="rb", default=0),
            ],
            optional=True,
            doc="The properties that a resource has, or can acquire.",
        ),
        Relation(
            "possible_allocations",
            [_WORKSTATION, _RESOURCE, Flag("allowed", symbol="am", default=1)],
            doc="Where a resource may work.",
        ),
        Relation(
            "unavailability",
            [Name("state", symbol="u")],
            optional=True,
            doc="The states. With none, there is one in which everything is available.",
        ),
        Relation(
            "unavailability_resources",
            [_STATE, _RESOURCE, Flag("available", symbol="ru")],
            optional=True,
            doc="The resources of a state; 1 means available.",
        ),
        Relation(
            "unavailability_workstations",
            [_STATE, _WORKSTATION, Flag("available", symbol="rm")],
            optional=True,
            doc="The workstations of a state; 1 means available.",
        ),
        Relation(
            "sequence_constraints",
            [
                Name("first", symbol="o1", references="operations"),
                Name("second", symbol="o2", references="operations"),
                Flag("overlap", symbol="fo", default=1),
            ],
            optional=True,
            doc="Operations that run at the same time.",
        ),
        Relation(
            "schedule",
            [_OPERATION, Moment("start")],
            optional=True,
            doc="Each operation's start, as a number or a date. Overlaps are then derived from it.",
        ),
    ],
    settings=[
        Setting(
            "overlap",
            str,
            default="exact",
            choices=("exact", "published"),
            doc="Limit use at any moment (exact), or among each operation's neighbours (published).",
        ),
        Setting(
            "acquire",
            str,
            default="listed",
            choices=("listed", "any"),
            doc="Whether a resource can acquire only the listed properties, or any.",
        ),
        Setting("down", list, default=(), doc="Resources and workstations that are lost in every state."),
        Setting(
            "states",
            str,
            default="facts",
            choices=("facts", "single-failures"),
            doc="The states in the facts, or one for each resource lost.",
        ),
    ],
    checks=CHECKS,
    ampl={
        "PS": "orders",
        "OS": "operations",
        "FS": "properties",
        "MS": "multidimensional_resources",
        "WS": "workstations",
        "US": "unavailability",
        "pt": "operations(project, operation)",
        "lb": None,
    },
)

SOLUTION = Schema(
    [
        Relation("accept", [Name("state"), Name("project")], optional=True),
        Relation("place", [Name("state"), Name("operation"), Name("workstation")], optional=True),
        Relation(
            "assign", [Name("state"), Name("operation"), Name("resource"), Name("property")], optional=True
        ),
        Relation("acquire", [Name("resource"), Name("property")], optional=True),
    ]
)
