"""The automatic methods, by the names that --skip takes. Openings run in this order."""

from ..method import Method
from .alike import alike_members
from .bidding import bidding
from .cycles import cycle_cuts
from .edge_finding import edge_finding
from .logic import logic
from .machine_cuts import machine_cuts
from .neighbourhoods import neighbourhoods
from .packing import packing
from .patterns import patterns
from .plain import plain_mip
from .prices import knapsack_prices
from .sequencing import sequencing
from .tighter import tighter_rows
from .tours import round_trips

METHODS: dict[str, Method] = {
    method.__name__: method
    for method in (
        packing,
        patterns,
        knapsack_prices,
        bidding,
        sequencing,
        edge_finding,
        machine_cuts,
        round_trips,
        cycle_cuts,
        tighter_rows,
        logic,
        alike_members,
        neighbourhoods,
        plain_mip,
    )
}
