"""The allocation model with a rule of the plant: no crew works more hours than its agreement allows."""

from factmip.facts import Name, Number, Relation
from factmip.hybrid import Sum
from factmip.models import load_model

crew = Name("resource", references="multidimensional_resources")
model = load_model("allocation").extend(
    "my_plant", relations=[Relation("agreements", [crew, Number("hours", min=0)], optional=True)]
)
u, m, o = (model.indices[letter] for letter in "umo")
works, duration = model.variables["Y"], model.parameters["duration"]

has_agreement = model.parameter("has_agreement", m, source="agreements")
hours = model.parameter("hours", m, source="agreements.hours")
model.constraint(
    "agreed_hours",
    Sum(o, duration[o] * works[u, m, o]) <= hours[m],
    each=(u, m),
    where=has_agreement[m],
    doc="A crew works no more hours than its agreement allows.",
)
