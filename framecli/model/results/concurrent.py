"""Concurrent forces: all the forces at the place, and in the state, where each one is greatest or least."""

from collections.abc import Mapping, Sequence

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.results.quantities import Quantity
from framecli.model.results.table import ByName, Table


def concurrent_table(
    rows: Sequence[str],
    components: Mapping[str, Quantity],
    bound: str,
    forces: Floats,
    at: Floats | None = None,
) -> Table:
    """One bound's forces (rows, leading component, component), as a table of extremes in which the place and
    the forces follow each leading value: `Mz.max`, `Mz.max_at`, `Mz.max_N` and so on."""
    following: dict[str, Quantity] = dict(components)
    blocks = [np.diagonal(forces, axis1=1, axis2=2)[..., None], forces]
    if at is not None:
        following = {"at": "position", **following}
        blocks.insert(1, at[..., None])
    keys = [bound, *(f"{bound}_{name}" for name in following)]
    columns = tuple((name, key) for name in components for key in keys)
    quantities = tuple(own for leading in components.values() for own in (leading, *following.values()))
    return Table(rows, columns, quantities, np.concatenate(blocks, axis=2).reshape(len(rows), len(columns)))


def concurrent_entries(bounds: Mapping[str, Table], cases: Mapping[str, Table] | None = None) -> ByName:
    """Concurrent forces as the results hold them: `{row: {component: {bound: {case, at, forces}}}}`."""
    entries = ByName()
    for bound, table in bounds.items():
        named = cases[bound].to_dict() if cases else {}
        for row, components in table.to_dict().items():
            for component, values in components.items():
                entry = {"case": named[row][component][bound]} if cases else {}
                entry |= {key.removeprefix(f"{bound}_"): own for key, own in values.items() if key != bound}
                entries.setdefault(row, {}).setdefault(component, {})[bound] = entry
    return entries
