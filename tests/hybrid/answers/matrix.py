"""Any small program, given as its columns, rows and terms."""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

bounds = [Number("lower"), Number("upper"), Number("cost")]
schema = Schema(
    [
        Relation("ints", [Name("col"), *bounds], optional=True),
        Relation("reals", [Name("col"), *bounds], optional=True),
        Relation("rows", [Name("row"), Number("rhs"), Number("equal")]),
        Relation("terms", [Name("row"), Name("col"), Number("coef")], optional=True),
    ]
)
model = Model("mip", schema)
i, j, r = model.index("i", "ints"), model.index("j", "reals"), model.index("r", "rows")
li, ui, ci = (model.parameter(n + "_i", i, source="ints." + n) for n in ("lower", "upper", "cost"))
lj, uj, cj = (model.parameter(n + "_j", j, source="reals." + n) for n in ("lower", "upper", "cost"))
rhs, equal = (model.parameter(n, r, source="rows." + n) for n in ("rhs", "equal"))
a, b = model.parameter("a", r, i, source="terms.coef"), model.parameter("b", r, j, source="terms.coef")
x, y = model.integer("x", i, lower=li[i], upper=ui[i]), model.continuous("y", j, lower=lj[j], upper=uj[j])
left = Sum(i, a[r, i] * x[i]) + Sum(j, b[r, j] * y[j])
model.constraint("at_most", left <= rhs[r], each=r, where=~equal[r])
model.constraint("exactly", left == rhs[r], each=r, where=equal[r])
model.minimize(Sum(i, ci[i] * x[i]) + Sum(j, cj[j] * y[j]))
