"""`type: second_order`."""

from framecli.builder.analyses.modal import CaseName, Preload
from framecli.builder.context import Context
from framecli.builder.items import Values
from framecli.builder.keys import Key
from framecli.model.analyses.second_order import SecondOrder

KEYS = (
    Key("case", CaseName(), "The load case or combination to solve on its displaced shape.", required=True),
    Key("preload", Preload(), "Solve `case` linearly, with the stiffness under this case's axial forces."),
)


def read(context: Context, values: Values) -> SecondOrder:
    return SecondOrder(values["case"], values.get("preload"))
