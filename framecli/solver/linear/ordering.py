"""Orders of elimination that keep a factor sparse."""

import numpy as np
from scipy import sparse

from framecli.extras import unavailable
from framecli.model.arrays import Ints

# In thousandths: how much larger than its half one side of a separator may be. Twice METIS's default lets it
# find the small diagonal separators of a lattice, which save a tenth of the work on a building.
_IMBALANCE = 400


def joint_graph(matrix: sparse.csr_array, groups: Ints) -> tuple[sparse.csr_array, Ints]:
    """Which joints the matrix couples, and the joint of each unknown, numbered without gaps."""
    labels, joint = np.unique(groups, return_inverse=True)
    first, second = np.repeat(joint, np.diff(matrix.indptr)), joint[matrix.indices]
    apart = first < second
    graph = sparse.csr_array((np.ones(apart.sum(), bool), (first[apart], second[apart])), (len(labels),) * 2)
    return graph + graph.T, joint


def fill_reducing_order(graph: sparse.csr_array) -> Ints:
    """The joint at each place: by nested dissection where METIS is at hand, or else by minimum degree."""
    if not graph.nnz:
        return np.arange(graph.shape[0])
    if unavailable("pymetis"):  # as on Windows, for which it has no wheel
        from framecli.solver.linear.cholmod import minimum_degree

        return minimum_degree(graph)
    return _nested_dissection(graph)


def _nested_dissection(graph: sparse.csr_array) -> Ints:
    """Nested dissection (George, 1973) with the multilevel separators of METIS (Karypis and Kumar, 1998)."""
    import pymetis

    adjacency = pymetis.CSRAdjacency(graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    order, _ = pymetis.nested_dissection(adjacency, options=pymetis.Options(ufactor=_IMBALANCE))
    return np.asarray(order, np.int64)


def narrowest_band(matrix: sparse.csr_array) -> tuple[Ints, int]:
    """An order and its half-bandwidth: the better of reverse Cuthill-McKee (Cuthill and McKee, 1969; George,
    1971) and the deck's own, which often wins by going storey by storey."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    entries = matrix.tocoo()
    orders = [
        np.arange(matrix.shape[0]),
        reverse_cuthill_mckee(sparse.csr_matrix(matrix), symmetric_mode=True),
    ]
    places = map(np.argsort, orders)
    widths = [int(np.abs(place[entries.row] - place[entries.col]).max(initial=0)) for place in places]
    return orders[int(np.argmin(widths))], min(widths)
