"""The facts of a plant, and the relations of a plan."""

from ...facts import Integer, Name, Number, Relation, Schema, Setting
from .data_checks import CHECKS

PRODUCT = Name("product", references="products")
MACHINE = Name("machine", references="machines")


SCHEMA = Schema(
    [
        Relation(
            "products",
            [
                Name("product"),
                Integer("demand", symbol="hz", min=0),
                Number("penalty", symbol="kz", min=0, optional=True, default=None),
            ],
            doc="Pieces to make. In the question cost, a product may fall short at its penalty a piece.",
        ),
        Relation(
            "machines",
            [
                Name("machine"),
                Integer("slots", symbol="dz", min=0),
                Number("max_time", symbol="wz", min=0),
                Number("min_time", symbol="sz", min=0, default=0),
                Number("changeover_cost", symbol="oz", min=0, default=0),
            ],
            doc="The size of each machine's tool magazine, and the limits on its load.",
        ),
        Relation(
            "tools",
            [Name("tool"), Integer("copies", symbol="uz", min=0)],
            optional=True,
            doc="How many copies of each tool the plant owns.",
        ),
        Relation(
            "can_make",
            [
                PRODUCT,
                MACHINE,
                Number("time", symbol="lz", min=0),
                Number("cost", symbol="cz", min=0, default=0),
            ],
            doc="The machine can make the product, at this time and cost a piece.",
        ),
        Relation(
            "needs",
            [PRODUCT, MACHINE, Name("tool", references="tools")],
            optional=True,
            doc="Setting the machine up for the product mounts one copy of the tool in one slot.",
        ),
        Relation(
            "installed",
            [PRODUCT, MACHINE],
            optional=True,
            doc="The set-up in place now. A plan's setup can be fed back as this.",
        ),
    ],
    settings=[
        Setting("capacity", float, default=1.0, min=0, doc="The usable share of max_time."),
        Setting("down", list, default=(), doc="Machines that make nothing."),
        Setting(
            "idle_setups",
            str,
            default="allowed",
            choices=("allowed", "forbidden"),
            doc="Whether a machine may be set up for a product of which it makes nothing.",
        ),
    ],
    checks=CHECKS,
)

SOLUTION = Schema(
    [
        Relation("make", [Name("product"), Name("machine"), Integer("quantity")], optional=True),
        Relation("setup", [Name("product"), Name("machine")], optional=True),
    ]
)
