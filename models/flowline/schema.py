"""The facts of a flow line, and the relations of a design."""

from ...facts import Choice, Integer, Name, Number, Relation, Schema, Setting
from .data_checks import CHECKS

_DIRECTION = Integer("direction", min=1, max=4)
_PAIR = [Name("first", references="operations"), Name("second", references="operations")]

RELATIONS = (
    Relation(
        "operations",
        [
            Name("operation"),
            Name("part"),
            Name("side"),
            Number("stroke", min=0),
            Number("feed_min", min=0),
            Number("feed_max", above=0),
        ],
        key=["operation"],
        doc="A cut on one side of one part, with its length and its range of feed rates.",
    ),
    Relation(
        "directions",
        [Name("operation", references="operations"), _DIRECTION],
        key=["operation", "direction"],
        doc="Where a head may stand to do the operation: 1 above, 2 left, 3 behind, 4 right.",
    ),
    Relation(
        "orientations",
        [Name("part"), Name("orientation"), Name("side"), _DIRECTION],
        key=["part", "orientation", "side", "direction"],
        doc="In this orientation of the part, the direction reaches the side.",
    ),
    Relation(
        "batches",
        [Name("batch"), Integer("quantity", min=1)],
        doc="How many times the batch sends its sequence of parts down the line.",
    ),
    Relation(
        "batch_sequence",
        [Name("batch", references="batches"), Integer("position"), Name("part")],
        key=["batch", "position"],
        doc="The parts of a batch, in loading order.",
    ),
    Relation(
        "precedes",
        [Name("before", references="operations"), Name("after", references="operations")],
        optional=True,
        doc="On an earlier machine, or in an earlier module of the same head.",
    ),
    Relation(
        "together",
        [*_PAIR, Choice("level", ("spindle", "module", "turret", "machine"))],
        key=["first", "second", "level"],
        optional=True,
        doc="In one module (spindle, module), on one head (turret) or on one machine.",
    ),
    Relation(
        "apart",
        [*_PAIR, Choice("level", ("module", "turret", "machine"))],
        key=["first", "second", "level"],
        optional=True,
        doc="Not in one module, not on one turret, or not on one machine.",
    ),
)

SETTINGS = (
    Setting("max_machines", int, min=1, doc="The longest line allowed."),
    Setting("max_modules", int, min=1, doc="The most modules on one turret; 1 forbids turrets."),
    Setting("available_time", float, min=0, doc="The time for all batches together."),
    Setting("approach_time", float, min=0, doc="Added to each stroke of a module."),
    Setting("rotation_time", float, min=0, doc="For each module of a turret that works on the part."),
    Setting("transfer_time", float, min=0, doc="Added to each step of the line."),
    Setting("cost_machine", float, min=0, doc="A machine without its heads."),
    Setting("cost_turret", float, min=0, doc="A turret without its modules."),
    Setting("cost_module", float, min=0, doc="Each module of a turret."),
    Setting("cost_spindle_box", float, min=0, doc="A head with one module and several operations."),
    Setting("cost_single_spindle", float, min=0, doc="A head with one operation."),
    Setting("cost_reorientation", float, min=0, doc="Turning a part between two machines."),
)

SCHEMA = Schema(RELATIONS, SETTINGS, checks=CHECKS)

SOLUTION = Schema(
    [
        Relation(
            "place",
            [Name("operation"), Integer("machine"), Integer("direction"), Integer("module")],
            key=["operation", "machine", "direction", "module"],
        ),
        Relation(
            "orient",
            [Name("part"), Integer("machine"), Name("orientation")],
            key=["part", "machine", "orientation"],
        ),
    ]
)
