"""The input tables of nodes, members, shells, supports, constraints and masses."""

from collections.abc import Iterator, Sequence

import numpy as np

from framecli.errors import counted, listing
from framecli.model.kinds import FREEDOMS, WARP
from framecli.model.links import Links
from framecli.model.model import Model
from framecli.model.results.quantities import lengths
from framecli.model.shells import RESULTANTS, Plate, Shells
from framecli.report.blocks import Grid, Labels
from framecli.report.echo.columns import (
    always,
    array_columns,
    components,
    figures,
    flagged,
    optional,
    optional_text,
    per_circumference,
    table,
    unit,
)
from framecli.report.echo.properties import pairs
from framecli.report.echo.springs import device_notes, elastic, links_grid


def structure_grids(model: Model) -> Iterator[Grid]:
    names, length = model.nodes.names, unit(model, "L")
    xyz = model.nodes.xyz[: len(names)]
    axes = "xyz"[: model.type.coordinates]
    yield table(
        "Nodes", Labels.of("node", names), *(always(a, length, xyz[:, k]) for k, a in enumerate(axes))
    )
    if model.members.names:
        yield _members(model)
        yield _via(model)
    if model.shells:
        yield _shells(model, model.shells)
    for key, own in model.discrete_elements.items():
        if isinstance(own, Links):
            yield links_grid(model, own)
            continue
        ends = Labels.of("nodes", [_node_list(model, nodes) for nodes in own.nodes.tolist()])
        yield table(
            key.capitalize(), Labels.of(key.removesuffix("s"), own.names), ends, *array_columns(own, ())
        )
    yield _supports(model)
    yield table(
        "Constraints",
        Labels.of("constraint", [tie.name for tie in model.constraints]),
        Labels.of("type", [tie.kind for tie in model.constraints]),
        Labels.of("freedoms", [" ".join(FREEDOMS[k] for k in tie.freedoms) for tie in model.constraints]),
        Labels.of("nodes", [_node_list(model, tie.nodes) for tie in model.constraints]),
    )
    if model.cuts:
        yield _cuts(model)
    if model.storeys:
        yield _storeys(model)
    if model.masses is not None:
        rows = np.flatnonzero(model.masses[: len(names)].any(axis=1))
        masses = model.masses[rows] * np.isin(range(6), model.type.freedoms)
        units = (unit(model, "F s2/L"), unit(model, "F s2 L"))
        yield table("Masses", Labels("node", names, rows), *components(FREEDOMS, units, masses))
    yield _options(model)


def _node_list(model: Model, nodes: Sequence[int]) -> str:
    """The points of a shell's mesh have no names."""
    names = [model.nodes.names[node] for node in nodes if node < len(model.nodes.names)]
    unnamed = len(nodes) - len(names)
    parts = [listing(names, len(names)), counted(unnamed, "mesh point") * bool(unnamed)]
    return ", with ".join(filter(None, parts))


def _members(model: Model) -> Grid:
    members, nodes = model.members, model.nodes.names
    materials = [section.material.name for section in model.sections]
    releases = np.dstack([members.releases, members.warp_releases])
    return table(
        "Members",
        Labels.of("member", members.names),
        *(Labels(end, nodes, members.nodes[:, k]) for k, end in enumerate("ij")),
        Labels("section", [section.name for section in model.sections], members.section),
        Labels("material", materials, members.section),
        always("length", unit(model, "L"), model.geometry.length),
        *optional("roll", "deg", np.degrees(members.roll)),
        *(
            column
            for k, end in enumerate("ij")
            for column in optional_text(f"released at {end}", flagged((*FREEDOMS, WARP), releases[:, k]))
        ),
        *optional_text("also", _features(model)),
    )


def _via(model: Model) -> Grid:
    via = model.members.via
    return table(
        "Joints between the ends of members",
        Labels.of("member", [model.members.names[member] for member in via]),
        Labels.of("via", [_node_list(model, [node for _, node in joints]) for joints in via.values()]),
    )


def _features(model: Model) -> list[str]:
    members, count = model.members, model.type.coordinates
    found: list[list[str]] = [[] for _ in members.names]
    flags = {
        "truss": members.truss & ~members.cable & (not model.type.truss),
        "tension only": members.only > 0,
        "compression only": members.only < 0,
        "soil in compression only": members.can_lift,
        "warping": members.warping,
        "inextensible": members.inextensible,
        "rigid ends stretch and twist": ~members.rigid_axially,
    }
    for text, flag in flags.items():
        for k in np.flatnonzero(flag):
            found[k].append(text)
    chords = members.cable * model.geometry.chord_length(np.arange(len(found)))
    lists = [
        ("rigid ends", members.rigid_ends, "L"),
        ("foundation kx, ky, kz", members.foundation, ""),
        *((f"offset at {end}", members.offsets[:, k, :count], "L") for k, end in enumerate("ij")),
        ("cable, on a chord of", chords[:, None], "L"),
        ("added mass", members.mass[:, None], ""),
    ]
    for text, values, pattern in lists:
        for k in np.flatnonzero(values.any(axis=1)):
            found[k].append(f"{text} {figures(values[k])} {unit(model, pattern)}".rstrip())
    for row, tension in members.cable_tensions.items():
        found[row].append(f"tension {tension:.6g} {unit(model, 'F')}".rstrip())
    for k in np.flatnonzero(~np.isnan(members.through[:, 0])):
        found[k].append(f"arc through {lengths(members.through[k, :count], model)}")
    for k, end, freedom in np.argwhere(elastic(members.springs)):
        found[k].append(f"spring {FREEDOMS[freedom]} at {'ij'[end]} {members.springs[k, end, freedom]:.6g}")
    for place, text in device_notes(model, "members"):
        found[place.index].append(text)
    for row, segments in members.segments.items():
        for segment in segments:
            sections = " to ".join(dict.fromkeys(model.sections[k].name for k in segment.sections))
            power = f", power {segment.power:g}" if segment.power != 1 else ""
            found[row].append(
                f"{sections} over {segment.start:.6g} to {lengths([segment.end], model)}{power}"
            )
    return ["; ".join(texts) for texts in found]


def _shells(model: Model, shells: Shells) -> Grid:
    corners = [", ".join(model.nodes.names[k] for k in row if k >= 0) for row in shells.corners.tolist()]
    edges = [", ".join(map(" ".join, words)) for words in shells.edge_restraints]
    features = [_plate_features(plate) for plate in shells.plates]
    cells = np.bincount(shells.mesh.shell).tolist()
    meshes = [
        f"{n} x {m}" if n else counted(k, "element")
        for (n, m), k in zip(shells.divisions.tolist(), cells, strict=True)
    ]
    hinged, place = shells.of_edge(shells.hinges)
    hinges = [", ".join(map(str, place[hinged == shell] + 1)) for shell in range(len(cells))]
    shown = [
        [[figures(xyz[: model.type.coordinates]) for xyz in ring.tolist()] for ring in own]
        for own in shells.openings
    ]
    openings = ["; ".join(" ".join(f"[{corner}]" for corner in ring) for ring in own) for own in shown]
    return table(
        "Shells",
        Labels.of("shell", shells.names),
        Labels.of("corners", corners),
        Labels("material", [plate.material.name for plate in shells.plates], shells.plate),
        always("thickness", unit(model, "L"), np.array([p.thickness for p in shells.plates])[shells.plate]),
        Labels.of("mesh", meshes),
        *optional_text("edges", edges),
        *optional_text("hinges", hinges),
        *optional_text("openings", openings),
        *optional_text("also", [features[k] for k in shells.plate.tolist()]),
    )


def _plate_features(plate: Plate) -> str:
    factors = dict(zip(RESULTANTS, plate.modifiers, strict=True))
    factors |= {"weight": plate.weight_modifier, "mass": plate.mass_modifier}
    modifiers = pairs({name: factor for name, factor in factors.items() if factor != 1})
    features = {
        "plate": not plate.stretches,
        "membrane": not plate.bends,
        "thin": not plate.shears,
        f"foundation kx, ky, kz {figures(plate.foundation)}": any(plate.foundation),
        "soil in compression only": plate.can_lift,
        f"added mass {plate.added_mass:.6g}": plate.added_mass,
        f"modifiers {modifiers}": modifiers,
    }
    return "; ".join(text for text, applies in features.items() if applies)


def _supports(model: Model) -> Grid:
    named = np.flatnonzero(model.supports.node < len(model.nodes.names))
    supports = model.supports.take(named[np.argsort(model.supports.node[named])])
    units = (per_circumference(model, "F/L"), per_circumference(model, "F L/rad"))
    notes = [
        [f"own axes x ({figures(axes[0].round(12))}), y ({figures(axes[1].round(12))})"] if skew else []
        for axes, skew in zip(supports.axes, supports.skew, strict=True)
    ]
    rows = {node: k for k, node in enumerate(supports.node.tolist())}
    for place, text in device_notes(model, "supports"):
        notes[rows[int(model.supports.node[place.index])]].append(text)
    return table(
        "Supports",
        Labels("node", model.nodes.names, supports.node),
        Labels.of(
            "held",
            flagged((*FREEDOMS, WARP), np.column_stack([supports.fixed, supports.warp]))
            if len(supports)
            else [],
        ),
        *components([f"spring {name}" for name in FREEDOMS], units, elastic(supports.springs)),
        *optional_text("also", ["; ".join(texts) for texts in notes]),
    )


def _cuts(model: Model) -> Grid:
    count, limits = model.type.coordinates, []
    names = {"members": model.members.names, "constraints": tuple(tie.name for tie in model.constraints)}
    names |= {key: own.names for key, own in model.elements.items()}
    for cut in model.cuts:
        texts = [
            f"{key} {listing((names[key][k] for k in own), len(own))}"
            for key, own in (cut.only or {}).items()
        ]
        if cut.within is not None:
            texts.append("within " + " to ".join(f"({figures(corner[:count])})" for corner in cut.within))
        limits.append("; ".join(texts))
    points = np.array([cut.point for cut in model.cuts])
    return table(
        "Cuts",
        Labels.of("cut", [cut.name for cut in model.cuts]),
        *(always(axis, unit(model, "L"), points[:, k]) for k, axis in enumerate("xyz"[:count])),
        Labels.of("normal", [figures(cut.normal[:count]) for cut in model.cuts]),
        *optional_text("only", limits),
    )


def _storeys(model: Model) -> Grid:
    levels = np.array([(own.bottom, own.top, own.cut.point[model.type.up]) for own in model.storeys])
    headings = ("bottom", "top", "shear at")
    return table(
        "Storeys",
        Labels.of("storey", [storey.name for storey in model.storeys]),
        *(always(heading, unit(model, "L"), levels[:, k]) for k, heading in enumerate(headings)),
    )


def _options(model: Model) -> Grid:
    options, reduced = model.options, model.freedoms != model.type.freedoms
    settings = {
        "mechanisms": "allow" if options.allow_mechanisms else "",
        "shear": "" if options.shear else "false",
        "dofs": " ".join(FREEDOMS[k] for k in model.freedoms) if reduced else "",
        "linear_cases": ", ".join(options.linear_cases),
        "on_request": ", ".join(options.on_request),
        "tables": ", ".join(options.tables),
    }
    chosen = {name: value for name, value in settings.items() if value}
    return table("Options", Labels.of("option", list(chosen)), Labels.of("value", list(chosen.values())))
