"""The facts of a plant, the relations of a plan, and the checks that span several relations."""

from collections.abc import Iterator

from ...facts import Facts, Integer, Name, Number, Problem, Relation, Schema, Setting, suggest

PRODUCT = Name("product", references="products")
MACHINE = Name("machine", references="machines")


def unknown_machines_down(facts: Facts) -> Iterator[Problem]:
    machines = [machine for (machine,) in facts.query("SELECT machine FROM machines")]
    for machine in facts.settings["down"]:
        if machine not in machines:
            yield Problem(
                f"The setting down names the unknown machine '{machine}'",
                "List machines of the relation machines, as in down=m1,m2." + suggest(machine, machines),
                facts.place("setting", name="down"),
            )


def minimum_above_maximum(facts: Facts) -> Iterator[Problem]:
    for machine, least, most in facts.query(
        "SELECT machine, min_time, max_time FROM machines WHERE min_time > max_time"
    ):
        yield Problem(
            f"Machine '{machine}' has a min_time of {least:g}, above its max_time of {most:g}",
            "Lower min_time or raise max_time.",
            facts.place("machines", machine=machine),
        )


def products_without_machine(facts: Facts) -> Iterator[Problem]:
    """Only a warning: "no" is a proper answer, and a product with a penalty may fall short."""
    for (product,) in facts.query(
        "SELECT product FROM products WHERE demand > 0 AND product NOT IN (SELECT product FROM can_make)"
    ):
        yield Problem(
            f"No machine can make product '{product}', so its demand cannot be met",
            "Add a row to can_make, or set its demand to 0.",
            facts.place("products", product=product),
            warning=True,
        )


def capacity_above_one(facts: Facts) -> Iterator[Problem]:
    capacity = facts.settings["capacity"]
    if capacity > 1:
        yield Problem(
            f"capacity={capacity:g} lets every machine run {capacity:g} times its max_time",
            "It is a share, not a percentage: 80 % is capacity=0.8.",
            facts.place("setting", name="capacity"),
            warning=True,
        )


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
    checks=[unknown_machines_down, minimum_above_maximum, products_without_machine, capacity_above_one],
)

SOLUTION = Schema(
    [
        Relation("make", [Name("product"), Name("machine"), Integer("quantity")], optional=True),
        Relation("setup", [Name("product"), Name("machine")], optional=True),
    ]
)
