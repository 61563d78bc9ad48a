"""What a meshed family tells of its discretisation error."""

from collections.abc import Sequence

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats


@immutable
class MeshErrors:
    """Relative errors (cells, columns) over `Model.shells.mesh`, which fall as the square of the spacing."""

    shares: Floats  # of the error in displacements or eigenvalues: a shell's is the sum over its cells
    local: Floats  # in the resultants; 0 where they are not judged, as beside a singular point
    unresolved: Floats  # (cells,): the worst `local` of any column, were no singular point left out
    finest: Floats  # (cells,): the size under which `unresolved` is no reason to refine
    sharp: Bools  # (cells,): at a singular corner, where the `shares` fall far more slowly
    # (values, columns): results whose change from mesh to mesh bears the `shares` out, and their sizes.
    watched: Floats
    scale: Floats
    # (singular points, columns): in the resultants round each of the family's, where a stated mesh is too
    # coarse to give the governing values. It shows which are in doubt, but understates their error.
    round_points: Floats
    raised: Floats | float = 1.0  # (columns,): the factor that such a change has put on the `shares`

    @staticmethod
    def side_by_side(parts: Sequence["MeshErrors"]) -> "MeshErrors":
        """The errors of all the columns of some parts."""
        shares, local, watched, scale, round_points = (
            np.hstack([getattr(part, name) for part in parts])
            for name in ("shares", "local", "watched", "scale", "round_points")
        )
        unresolved = np.max([part.unresolved for part in parts], axis=0)
        return MeshErrors(
            shares, local, unresolved, parts[0].finest, parts[0].sharp, watched, scale, round_points
        )
