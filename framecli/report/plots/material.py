"""Where a label of a shell or an area stands on its material, and not in an opening or a notch."""

from collections.abc import Sequence

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.polygons import distance, sides_of, winding
from framecli.report.plots.scene import Scene

_TRIALS = 21  # places across, and as many along
_ROOMY = 0.4  # of the most room that any place has: enough, so that the label stays near where it was wanted


def on_shell(scene: Scene, shell: int, wanted: Floats | None = None) -> complex:
    """The place on the paper for a label that is wanted at a point, or else at the shell's middle."""
    assert scene.model.shells
    corners = scene.model.shells.corners[shell]
    outline = scene.model.nodes.xyz[corners[corners >= 0]]
    rings = [outline, *scene.model.shells.openings[shell]]
    return complex(scene.at(on_material(rings, outline.mean(axis=0) if wanted is None else wanted)))


def on_material(rings: Sequence[Floats], wanted: Floats) -> Floats:
    """A point near `wanted` with room round it, within the first of some plane rings and outside the rest."""
    axes = np.linalg.svd(rings[0] - rings[0].mean(axis=0))[2][:2]
    flat = [(ring - wanted) @ axes.T @ [1, 1j] for ring in rings]
    outline, *openings = map(sides_of, flat)
    if not openings and winding(np.zeros(1, complex), outline)[0]:
        return wanted
    across, along = (np.linspace(own.min(), own.max(), _TRIALS) for own in (flat[0].real, flat[0].imag))
    trials = np.append(0j, across + 1j * along[:, None])
    room = distance(trials, np.concatenate([outline, *openings])) * (winding(trials, outline) != 0)
    for opening in openings:
        room[winding(trials, opening) != 0] = 0.0
    roomy = trials[room >= _ROOMY * room.max()]
    best = roomy[np.abs(roomy).argmin()]
    return wanted + best.real * axes[0] + best.imag * axes[1]
