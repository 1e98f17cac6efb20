"""A model written against version 0.1.0, with a plan of its own shape, a checker, a strategy and a picture."""

from factmip.facts import Name, Number, Relation, Schema, Setting
from factmip.hybrid import Model, Sum, Verdict, maximize, minimize
from factmip.report import Picture

schema = Schema(
    [
        Relation("crews", [Name("crew"), Number("hours", min=0)]),
        Relation("offers", [Name("crew", references="crews"), Name("job"), Number("pay"), Number("hours")]),
    ],
    [Setting("overtime", float, 0)],
)
model = Model("crews", schema, "Give jobs to crews.")
c, j = model.index("c", "crews"), model.index("j", "offers.job")
offered = model.parameter("offered", c, j, source="offers")
pay = model.parameter("pay", c, j, source="offers.pay")
hours = model.parameter("hours", c, j, source="offers.hours")
limit = model.parameter("limit", c, source="SELECT crew, hours + :overtime FROM crews")
x = model.binary("x", c, j, where=offered[c, j])
model.constraint("once", Sum(c, x[c, j]) <= 1, each=j)
model.constraint("load", Sum(j, hours[c, j] * x[c, j]) <= limit[c], each=c)
model.constraint("all", Sum(c, x[c, j]) >= 1, each=j, questions="all")
model.question(
    "best", maximize(Sum((c, j), pay[c, j] * x[c, j]), "pay"), minimize(Sum((c, j), x[c, j]), "jobs")
)
model.question("all")


def extract(facts, question, values):
    return {"work": [{"task": job, "by": crew} for crew, job in values["x"]]}


def check(facts, question, plan):
    offers = {row[:2]: row[2:] for row in facts.rows("offers")}
    taken = [(row["by"], *offers[row["by"], row["task"]]) for row in plan["work"]]
    violations = [
        f"{crew} works too long."
        for crew, most in facts.rows("crews")
        if sum(time for by, _, time in taken if by == crew) > most + facts.settings["overtime"]
    ]
    return Verdict(violations, (sum(row[1] for row in taken), len(taken)) if question == "best" else None)


def strategy(search):
    if search.question == "best":
        search.offer({"work": []}, (0, 0), "nobody works")
    search.race(lambda lane: lane.solve_declaration())


def draw(facts, result, view):
    picture = Picture("Work", "A bar for each job.")
    for at, row in enumerate(result.solution["work"]):
        picture.text(0, 24 * at + 10, row["task"])
        picture.box(80, 24 * at, 100, 20, "#88ccee", tip=row["by"])
    yield picture


solution = Schema([Relation("work", [Name("task"), Name("by")], optional=True)])
model.equip(solution=solution, extract=extract, check=check, strategy=strategy, picture=__name__)
