"""Every plan of a tiny instance of each built-in model, as its own checker finds them."""

from itertools import chain, combinations, permutations, product

from factmip.hybrid import solution_schema
from support.flowline import all_designs


def subsets(items):
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


def names(facts, relation):
    return list(dict.fromkeys(row[0] for row in facts.rows(relation)))


def allocation(facts):
    """With one state, and no acquisition that is not used."""
    had = {row[:2] for row in facts.rows("resource_properties") if row[2]}
    crews, ways = names(facts, "multidimensional_resources"), []
    for operation, project, _ in facts.rows("operations"):
        needs = [row[1] for row in facts.rows("properties_for_operations") if row[0] == operation]
        staffed = [list(zip(crew, needs, strict=True)) for crew in product(crews, repeat=len(needs))]
        ways.append([None, *product([project], [operation], names(facts, "workstations"), staffed)])
    for choice in product(*ways):
        run = [way for way in choice if way]
        yield {
            "accept": {("u1", way[0]) for way in run},
            "place": {("u1", o, w) for _, o, w, _ in run},
            "assign": {("u1", o, *pair) for _, o, _, crew in run for pair in crew},
            "acquire": {pair for way in run for pair in way[3]} - had,
        }


def configuration(facts):
    pairs = list(product(names(facts, "products"), names(facts, "machines")))
    demand = {row[0]: row[1] for row in facts.rows("products")}
    for amounts in product(*(range(demand[p] + 1) for p, _ in pairs)):
        make = {(*pair, amount) for pair, amount in zip(pairs, amounts, strict=True) if amount}
        if all(sum(row[2] for row in make if row[0] == p) <= most for p, most in demand.items()):
            needed = {row[:2] for row in make}
            for idle in subsets([pair for pair in pairs if pair not in needed]):
                yield {"make": make, "setup": needed | set(idle)}


def loading(facts):
    routes, ways = [row[:3] for row in facts.rows("routes")], []
    for job in names(facts, "jobs"):
        steps = dict.fromkeys(route[:2] for route in routes if route[0] == job)
        ways.append([(), *product(*([route for route in routes if route[:2] == step] for step in steps))])
    for choice in product(*ways):
        yield {"select": {(way[0][0],) for way in choice if way}, "assign": set(chain(*choice))}


def flowline(facts):
    for _, plan in all_designs(facts):
        yield {name: {tuple(row.values()) for row in rows} for name, rows in plan.items()}


def modules(facts):
    """With one machine of two positions, four names, and no module that is not used."""
    tasks = list(dict.fromkeys(row[1] for row in facts.rows("task_times")))
    lines = [(first, tuple(t for t in tasks if t not in first)) for first in subsets(tasks)]
    products = names(facts, "task_times")
    for chosen in product(lines, repeat=len(products)):
        built = sorted({module for line in chosen for module in line if module})
        for labels in permutations(["m1", "m2", "m3", "m4"], len(built)):
            label = dict(zip(built, labels, strict=True))
            yield {
                "module_task": {(label[module], task) for module in built for task in module},
                "place": {
                    (p, 1, position, label[module])
                    for p, line in zip(products, chosen, strict=True)
                    for position, module in enumerate(line, 1)
                    if module
                },
            }


def as_records(model, rows):
    schema = solution_schema(model)
    return {
        name: [dict(zip(schema[name].column_names, row, strict=True)) for row in sorted(each)]
        for name, each in rows.items()
    }


def as_rows(result):
    return {name: set(table.rows) for name, table in result.tables().items()}


def valid_plans(model, facts, question):
    """(objective as a value to minimise, rows) for each."""
    sign, found = model.ask(question).objectives[0].sign, []
    for rows in globals()[model.name](facts):
        verdict = model.kit.check(facts, question, as_records(model, rows))
        found += [(round(sign * verdict.objective, 7), rows)] if verdict.verified else []
    return found


def changes(before, after):
    """A row of `make` whose quantity differs counts once."""
    return sum(
        len({row[:2] if name == "make" else row for row in rows ^ after[name]})
        for name, rows in before.items()
    )
