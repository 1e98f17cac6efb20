"""A cut that counts slots, which the LP cannot do.

Charge each product for the slots of one set-up, spread over its demand. No machine is charged more than its
magazine holds. A product that is so heavy that it leaves slots empty, or lets only parts of other products
in, can be charged more without breaking that rule. A knapsack over slots and time says how much more.
"""

from .knapsack import Knapsack
from .plant import Machine


def slot_charges(machine: Machine, demand: list[int]) -> dict[int, float]:
    """A charge a piece for each product, such that no set-up adds up to more than the slots."""
    knapsack = Knapsack(machine)
    charges = {product: size / demand[product] for product, size in knapsack.size.items() if size}
    if sum(knapsack.size.values()) <= machine.slots or not knapsack.affordable:
        return charges
    # The table may count the product that is being lifted a second time, which errs on the safe side.
    table = knapsack.empty()
    for product, charge in charges.items():
        table = knapsack.with_product(table, product, charge)
    for product in sorted(charges, key=lambda product: -machine.routes[product].time * demand[product]):
        others = table[machine.slots - knapsack.size[product]]
        lots = knapsack.lots[product]
        lifted = min((machine.slots - others[knapsack.steps - work]) / pieces for work, pieces in lots)
        if lifted > charges[product] * 1.001:
            charges[product] = float(lifted)
            table = knapsack.with_product(table, product, lifted)
    return charges
