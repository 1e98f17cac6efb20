"""Bounds by counting: the machines that a product needs, each task's window, and the fewest modules."""

from itertools import accumulate

from ..family import Family, Product, Tasks, divide_up, members


def fewest_bins(times: list[int], cycle: int) -> int:
    """A bin-packing bound, from the dual feasible functions of Fekete and Schepers."""
    if not times:
        return 0
    bins = max(1, divide_up(sum(times), cycle))
    for parts in range(1, 6):
        shares = (
            time * parts * (parts + 1) // cycle
            if time * (parts + 1) % cycle == 0
            else time * (parts + 1) // cycle * (parts + 1)
            for time in times
        )
        bins = max(bins, divide_up(sum(shares), parts * (parts + 1)))
    # Where no time under `small` counts, one over cycle - small may as well count for a whole bin.
    ordered = sorted(times)
    running = [0, *accumulate(ordered)]
    high = len(ordered)
    for low, small in enumerate(ordered):
        if 2 * small > cycle:
            break
        while ordered[high - 1] > cycle - small:
            high -= 1
        bins = max(bins, len(ordered) - high + divide_up(running[high] - running[low], cycle))
    return bins


def _machines_for(family: Family, product: Product, tasks: Tasks) -> int:
    by_time = fewest_bins([product.times[task] for task in members(tasks)], family.cycle)
    return max(by_time, divide_up(tasks.bit_count(), family.max_tasks * family.max_modules))


def margins(family: Family, product: Product) -> list[tuple[int, int]]:
    """For each task, how many machines must come before its own, and how many after."""
    return [
        (
            _machines_for(family, product, product.before[task] | 1 << task) - 1,
            _machines_for(family, product, product.after[task] | 1 << task) - 1,
        )
        for task in range(len(family.tasks))
    ]


def fewest_machines(family: Family, product: Product) -> int:
    """Tasks that all leave `head` machines before them and `tail` after need room in between."""
    margin = margins(family, product)
    fewest = 1
    for head in {head for head, _ in margin} | {0}:
        for tail in {tail for before, tail in margin if before >= head}:
            inside = sum(1 << task for task, (h, t) in enumerate(margin) if h >= head and t >= tail)
            fewest = max(fewest, head + _machines_for(family, product, inside) + tail)
    return fewest


def partners(family: Family) -> list[Tasks]:
    """For each task, the others that fit in one cycle with it in every product."""
    count = len(family.tasks)
    fitting = [family.everything & ~(1 << task) for task in range(count)]
    for product in family.products:
        for task, time in enumerate(product.times):
            room = family.cycle - time
            fitting[task] &= sum(1 << other for other in range(count) if product.times[other] <= room)
    return fitting


def fewest_modules(family: Family) -> int:
    """Any one line already holds this many."""
    by_time = max(fewest_bins(product.times, family.cycle) for product in family.products)
    return max(by_time, _by_loners(family))


def _by_loners(family: Family) -> int:
    """Tasks of which no two can share a module need one each, and take only their partners along."""
    fitting = partners(family)
    count = len(family.tasks)
    fewest = divide_up(count, family.max_tasks)
    loners = company = 0
    for task in sorted(range(count), key=lambda task: fitting[task].bit_count()):
        if company >> task & 1:
            continue
        loners |= 1 << task
        company |= fitting[task]
        others = count - loners.bit_count() - company.bit_count()
        fewest = max(fewest, loners.bit_count() + divide_up(others, family.max_tasks))
    return fewest
