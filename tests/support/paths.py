"""Point loads on a path, written as ordinary load cases."""

import numpy as np

from tests.support.decks import model_of, results_of
from tests.support.random_frames import ADVANCED, random_frame

KINDS = ("plane_frame", "grillage", "space_frame")
# With whether each is walked from end j. The route takes in the members that may be bars or have releases.
ROUTE = {"M01": False, "M13": False, "M23": True, "M02": True}


def mixed_frame(seed):
    deck = random_frame(seed, KINDS[seed % 3], ADVANCED)
    return {key: value for key, value in deck.items() if key not in ("load_cases", "combinations")}


def lengths_of(deck):
    model = model_of(deck)
    return dict(zip(model.members.names, model.geometry.length.tolist(), strict=True))


def direct_cases(deck, route, trains, **options):
    """The results of a case for each list of (x along the path, downward force)."""
    lengths = lengths_of(deck)
    edges = np.cumsum([0] + [lengths[name] for name in route])
    down = "fy" if deck.get("type", "plane").startswith("plane") else "fz"

    def load(x, force):
        leg = int(np.clip(np.searchsorted(edges, x) - 1, 0, len(route) - 1))
        name = list(route)[leg]
        return {"member": name, "at": edges[leg + 1] - x if route[name] else x - edges[leg], down: -force}

    cases = {
        f"c{k}": [load(x, force) for x, force in train if 0 <= x <= edges[-1]] or [load(0, 0)]
        for k, train in enumerate(trains)
    }
    return list(results_of({**deck, "load_cases": cases, "analyses": {}}, **options)["cases"].values())


def analysis_of(deck, kind, path, **keys):
    analyses = {"it": {"type": kind, "path": list(path), **keys}}
    return results_of({**deck, "analyses": analyses}, cases=["it"])["analyses"]["it"]
