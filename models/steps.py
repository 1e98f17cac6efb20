"""The grid on which decimal figures lie."""

import math
from collections.abc import Iterable
from fractions import Fraction


def common_step(amounts: Iterable[float]) -> Fraction:
    """The largest number of which all these decimals are whole multiples; 0 if all are 0."""
    exact = [Fraction(f"{amount:.15g}") for amount in set(amounts)]
    denominator = math.lcm(*(amount.denominator for amount in exact))
    return Fraction(math.gcd(*(int(amount * denominator) for amount in exact)), denominator)
