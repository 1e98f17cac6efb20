"""The shortest round trip. Subtours are too many to list, so each is forbidden once a plan contains it."""

from math import dist

from factmip.hybrid import Model, Sum

PLACES = {
    "depot": (0, 0),
    "mill": (2, 1),
    "school": (1, 3),
    "quarry": (11, 2),
    "farm": (13, 0),
    "harbour": (12, 5),
    "mine": (5, 12),
    "sawmill": (7, 11),
}

model = Model("tour")
i = model.index("i", list(PLACES), "place")
j = i.alias("j")
miles = model.parameter(
    "miles", i, j, source={(a, b): round(dist(PLACES[a], PLACES[b]), 1) for a in PLACES for b in PLACES}
)

go = model.binary("go", i, j, where=i != j)

model.constraint("leave", Sum(j, go[i, j]) == 1, each=i)
model.constraint("arrive", Sum(i, go[i, j]) == 1, each=j)
model.minimize(Sum((i, j), miles[i, j] * go[i, j]), "miles")


def subtours(facts, plan):
    following = {row["place_i"]: row["place_j"] for row in plan["go"]}
    while following:
        place, loop = next(iter(following)), []
        while place in following:
            loop.append(place)
            place = following.pop(place)
        if len(loop) < len(PLACES):
            yield sum(go[a, b] for a in loop for b in loop) <= len(loop) - 1


model.lazy("no_subtour", subtours)
