"""The tables of a case, in the order in which a report prints them."""

from typing import Literal, NamedTuple


class TableKind(NamedTuple):
    row: Literal["node", "member", "shell"]
    title: str


TABLES = {
    "displacements": TableKind("node", "Displacements (global axes)"),
    "end_displacements": TableKind("member", "Member ends at hinges and springs (global axes)"),
    "end_forces": TableKind("member", "Member end forces (on the member, local axes)"),
    "face_forces": TableKind("member", "Forces at the faces of rigid zones (on the member, local axes)"),
    "extremes": TableKind("member", "Extreme {} along members"),
    "stresses": TableKind("member", "Extreme normal stress (tension positive)"),
    "soil_pressure": TableKind("member", "Extreme soil pressure (on the member, local axes)"),
    "stations": TableKind("member", "Member {} at stations"),
    "shell_nodes": TableKind("shell", "Shell {} at nodes (local axes)"),
    "shell_extremes": TableKind("shell", "Extremes in shells (local axes; those that are 0 are left out)"),
    "reactions": TableKind("node", "Reactions (on the structure, global axes)"),
    "support_reactions": TableKind("node", "Reactions at skew supports (the support's own axes)"),
    "shell_edges": TableKind("shell", "Reactions of shell edges (global axes, about the middle of each)"),
}
