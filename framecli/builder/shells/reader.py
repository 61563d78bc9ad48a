"""From the entries under `shells` to meshed shells."""

from dataclasses import replace
from functools import partial

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.grades import in_thickness
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.member_geometry import joining_lines
from framecli.builder.requirements import require
from framecli.builder.shells.gaps import find_strays, warn_of_overlaps
from framecli.builder.shells.grids import Grids, check_divisions
from framecli.builder.shells.joining import Joining, lines_to_follow
from framecli.builder.shells.keys import MODIFIER_GROUPS, SHELL
from framecli.builder.shells.layout import TangledShell
from framecli.builder.shells.meshing import Meshing
from framecli.builder.shells.near_misses import warn_of_near_misses
from framecli.builder.shells.notes import Notes
from framecli.builder.shells.outline_errors import check_corners, check_outlines
from framecli.builder.shells.outlines import Outlines, ring_of
from framecli.builder.shells.remesh import Remesh
from framecli.builder.shells.wall_feet import warn_of_walls_on_corners
from framecli.deck.wording import quoted
from framecli.errors import TooManyElements
from framecli.model.arrays import Floats, Ints
from framecli.model.kinds import FREEDOMS
from framecli.model.model import Model
from framecli.model.shells import Plate, Shells

_TYPES = ("space_frame", "plane_frame", "grillage")


def read_shells(context: DeckContext, item: Item, entries: list[Item]) -> None:
    if context.type.name not in _TYPES:
        context.error(
            item, f"{context.type.noun} cannot have shells; these can: {', '.join(_TYPES)}", item.where_key
        )
        return
    read = [found for entry in entries if (found := context.attempt(entry, _shell, context, entry))]
    if not read:
        return
    shells, plates = [values for values, _ in read], [plate for _, plate in read]
    openings = [
        tuple(ring_of(context.nodes.xyz, ring) for ring in values.get("openings", ())) for values in shells
    ]
    outlines = Outlines(context.nodes.xyz, [values["corners"] for values in shells], openings)
    check_outlines(context, shells, outlines, "shell")
    extent = np.linalg.norm(np.ptp(outlines.ring.reshape(-1, 3), axis=0))
    for values in shells:
        if values["thickness"] > extent > 0:
            context.warn(values.at("thickness"), "this is more than the shells' whole extent; check its unit")
    if not context.errors:  # a part that failed would leave gaps that are not in the deck
        _mesh(context, shells, plates, outlines)


def _mesh(context: DeckContext, entries: list[Values], plates: list[Plate], outlines: Outlines) -> None:
    divisions, sizes = _stated_meshes(entries, outlines)
    check_divisions(context, entries, outlines, divisions)
    if context.errors:
        return
    grids = Grids(context, entries, outlines, divisions)
    strays = find_strays(context, entries, grids)
    if context.errors:
        return
    width, lines = outlines.corners.shape[1], joining_lines(context)
    hinges = np.unique(
        [width * k + n - 1 for k, own in enumerate(entries) for n in own.get("hinges", ())]
    ).astype(np.int64)
    followed = lines_to_follow(context.members, lines, outlines)
    meshing = Meshing(outlines, plates, grids, sizes, hinges, strays, followed)
    try:
        xyz, mesh = meshing.first()
    except TooManyElements as error:
        finest = int(np.nanargmax(outlines.area / sizes.prod(axis=1)))
        context.error(entries[finest].at("mesh"), error.problems[0].message)
        return
    except TangledShell as tangled:
        context.error(entries[tangled.shell].item, str(tangled))
        return
    warn_of_overlaps(context, entries, outlines, xyz, mesh)
    kinds = {plate: k for k, plate in enumerate(dict.fromkeys(plates))}
    context.mesh_points = xyz
    context.elements["shells"] = shells = Shells(
        names=tuple(values.item.key for values in entries),
        corners=outlines.corners,
        openings=tuple(map(tuple, outlines.openings)),
        frames=outlines.ring,
        is_mapped=outlines.convex,
        fans=outlines.fans(),
        axes=outlines.axes(np.array([values.get("angle", 0.0) for values in entries])),
        divisions=divisions,
        stated=meshing.stated,
        plate=np.array([kinds[plate] for plate in plates]),
        plates=tuple(kinds),
        mesh=mesh,
        hinges=hinges,
        edge_restraints=tuple(values.get("edges", ()) for values in entries),
    )
    joining = Joining(context.members, lines, context.geometry.length, meshing.tolerance, len(outlines.xyz))
    notes = Notes()
    context.members = joining.joined(xyz, shells, notes)
    notes.relay(context)
    context.last_steps.append(partial(_add_mesh, context, meshing, joining))


def _add_mesh(context: DeckContext, meshing: Meshing, joining: Joining, model: Model) -> Model:
    """Gives the model its mesh. This comes last, so that other blocks see only the deck's own nodes."""
    shells, notes = model.shells, Notes()
    assert shells
    if model.loads.self_weight.any():
        for plate, shell in zip(*np.unique(shells.plate, return_index=True), strict=True):
            purpose = f"the self weight of shell {quoted(shells.names[shell])} needs"
            require(context, shells.plates[plate].material, "unit_weight", purpose)
    warn_of_near_misses(model, meshing.outlines, notes)
    notes.relay(context)
    remesh, notes = Remesh(model, meshing, joining, context.mesh_points, shells.mesh), Notes()
    meshed = remesh.model(notes)
    if not notes.errors:
        warn_of_walls_on_corners(meshed, notes)
    notes.relay(context)
    context.raise_errors()
    warnings = tuple(dict.fromkeys(context.warnings))
    if isinstance(meshed.remesh, Remesh):
        meshed = replace(meshed, remesh=replace(meshed.remesh, bare=replace(model, warnings=warnings)))
    return replace(meshed, warnings=warnings)


def _stated_meshes(entries: list[Values], outlines: Outlines) -> tuple[Ints, Floats]:
    """The divisions (shells, 2) of each plain grid, or 0; and the stated sizes of other cells, or NaN."""
    divisions, sizes = np.zeros((len(entries), 2), np.int64), np.full((len(entries), 2), np.nan)
    for shell, values in enumerate(entries):
        mesh, spans = values.get("mesh"), outlines.spans[shell]
        if isinstance(mesh, dict):
            sizes[shell] = mesh["size"]
        elif mesh and outlines.plain[shell]:
            divisions[shell] = mesh
        elif mesh:
            sizes[shell] = spans / mesh
    return divisions, sizes


def _shell(context: DeckContext, item: Item) -> tuple[Values, Plate] | None:
    values = SHELL.read(context, item)
    check_corners(context, values, "shell")
    corners = values["corners"]
    if max(values.get("hinges", ()), default=0) > len(corners):
        raise context.refuse(values.at("hinges"), f"the shell has only {len(corners)} edges")
    if len(corners) == 3 and isinstance(mesh := values.get("mesh"), tuple) and mesh[0] != mesh[1]:
        raise context.refuse(values.at("mesh"), "a triangle has the same number of divisions on every edge")
    if "edges" in values:
        values["edges"] = context.attempt(values.at("edges"), _edges, context, values)
    plate = _plate(context, values)
    if plate and values.get("hinges") and not plate.bends:
        raise context.refuse(values.at("hinges"), "the shell does not bend, so it has no moment to release")
    return (values, plate) if plate else None


def _edges(context: DeckContext, values: Values) -> tuple[tuple[str, ...], ...]:
    edges, count = values["edges"], len(values["corners"])
    if isinstance(values.at("edges").node, str):
        edges *= count
    if len(edges) != count:
        raise Invalid(
            f"expected one word for all the edges or a list of {count}, but found a list of {len(edges)}"
        )
    for word in (word for edge in edges for word in edge if word in FREEDOMS):
        if FREEDOMS.index(word) not in context.type.freedoms:
            raise Invalid(f"{context.type.noun} has no {word}")
    return edges


def _plate(context: DeckContext, values: Values) -> Plate | None:
    material = context.materials[values["material"]]
    if material is None:
        return None
    require(context, material, "G", f"shell {quoted(values.item.key)} needs")
    if material.G is not None and material.nu is None:
        message = (
            f"E and G of {quoted(material.name)} imply a Poisson's ratio above 0.5; give it `nu` as well"
        )
        raise context.refuse(values.at("material"), message)
    behaviour, kind = values.get("behaviour", "shell"), context.type
    stretches = behaviour != "plate" and 0 in kind.freedoms
    bends = behaviour != "membrane" and 2 in kind.freedoms
    if not (stretches or bends):
        raise context.refuse(values.at("behaviour"), f"a {behaviour} has no stiffness in {kind.noun}")
    modifiers = values.get("modifiers", {})
    return Plate(
        in_thickness(context, values.item, material, values["thickness"]),
        values["thickness"],
        stretches,
        bends,
        values.get("shear", True) and context.options.shear,
        tuple(
            modifiers.get(group, 1.0) * modifiers.get(name, 1.0)
            for group, names in MODIFIER_GROUPS.items()
            for name in names
        ),
        modifiers.get("weight", 1.0),
        modifiers.get("mass", 1.0),
        values.get("mass", 0.0),
        *_foundation(context, values),
    )


def _foundation(context: DeckContext, values: Values) -> tuple[tuple[float, ...], bool]:
    """The moduli of the soil, and whether the shell can lift off it."""
    given = values.get("foundation", {})
    by_axis = given if isinstance(given, dict) else {"kz": given}
    moduli = tuple(by_axis.get(f"k{axis}", 0.0) for axis in "xyz")
    for axis, modulus in enumerate(moduli):
        if modulus and axis not in context.type.freedoms:
            message = f"the shells of {context.type.noun} do not move along local {'xyz'[axis]}"
            raise context.refuse(values.at("foundation"), message)
    if "only" in by_axis and not moduli[2]:
        message = "soil that cannot pull lies on the -z side, so `only` needs `kz`"
        raise context.refuse(values.at("foundation"), message)
    return moduli, "only" in by_axis
