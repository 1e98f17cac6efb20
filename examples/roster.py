"""A weekly roster: everybody works five days in a row, and the week wraps round."""

from factmip.hybrid import Model, Sum

NEEDED = {"Mon": 17, "Tue": 13, "Wed": 15, "Thu": 19, "Fri": 14, "Sat": 16, "Sun": 11}

model = Model("roster")
d = model.index("d", list(NEEDED), "day", cyclic=True)
s = d.alias("s")
needed = model.parameter("needed", d, source=NEEDED)

start = model.integer("start", d, keep_zeros=True, doc="How many people begin their five days on this day.")

model.constraint("cover", Sum(s, start[s], where=(s > d - 5) & (s <= d)) >= needed[d], each=d)
model.minimize(Sum(d, start[d]), "staff")
