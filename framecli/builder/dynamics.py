"""What dynamic analyses refer to: cases that vary in time, modal analyses, and the nodes to record."""

import numpy as np

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item, Reported, Values
from framecli.builder.keys import Key
from framecli.builder.references import CaseName, Name, Selection, analysis_types
from framecli.deck.wording import quoted

MOST_RECORDED = 20_000_000  # values, over all the recorded nodes


class DynamicCase(CaseName):
    """A load case or combination that is to vary in time; read as its name."""

    def read(self, context: DeckContext, item: Item) -> str:
        name, loads = super().read(context, item), context.loads
        if name not in loads.names:
            raise Reported
        factors, strains = loads.factors((name,)), loads.strains
        if factors[strains.case[context.members.inextensible[strains.member]]].any():
            raise Invalid(
                f"case {quoted(name)} strains a member with `axial: false`, which cannot vary in time"
            )
        if factors[list(context.lateral_cases)].any():
            raise Invalid(f"case {quoted(name)} has `lateral_forces`, which are static; use `ground` instead")
        if factors[loads.jumps.case].any():
            raise Invalid(f"case {quoted(name)} has a `jump`, and a kink or slip cannot vary in time")
        if factors[np.r_[loads.settlements.case, loads.edge_settlements.case]].any():
            raise Invalid(
                f"case {quoted(name)} has settlements, which cannot vary in time; "
                "for a moving base use `ground` in a time_history"
            )
        return name


class ModalName(Kind):
    """The name of a modal analysis, above or below this one."""

    def read(self, context: DeckContext, item: Item) -> str:
        Name("analysis").read(context, item)
        if item.node not in modal_analyses(context):
            raise Invalid(f"analysis {quoted(str(item.node))} is not of type modal")
        return str(item.node)


def modal_analyses(context: DeckContext) -> list[str]:
    return [name for name, kind in analysis_types(context).items() if kind == "modal"]


class RecordedNodes(Kind):
    """The nodes whose histories are listed: a selection, `all`, or none."""

    def read(self, context: DeckContext, item: Item) -> tuple[int, ...]:
        if item.node == "all" and "all" not in context.names.get("node", ()):
            return tuple(range(len(context.nodes.names)))
        return () if item.node == [] else tuple(Selection("node").read(context, item))


def check_recorded(context: DeckContext, values: Values, nodes: int, count: int, noun: str) -> None:
    if (total := nodes * len(context.freedoms) * count) > MOST_RECORDED:
        raise context.refuse(
            values.at("record"),
            f"{nodes:,} nodes at {count:,} {noun} make {total:,} values, past the limit of "
            f"{MOST_RECORDED:,}; name fewer nodes in `record`",
        )


RECORD = Key("record", RecordedNodes(), "The nodes whose results are listed in full.", ("nodes",))
