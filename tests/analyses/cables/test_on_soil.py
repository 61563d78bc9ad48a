"""Cables in a structure that stands on soil which cannot pull."""

import numpy as np
import pytest

from framecli.errors import UnstableError
from tests.support.cables import cable, cable_deck
from tests.support.decks import assert_same, results_of

E, TENSION = 1e11, 40  # so stiff that the displacements are small, and statics is right
SOIL = {"only": "compression"}


def on_beam():
    nodes = {"A": [-4, 0], "B": [4, 0], "M": [0, 0], "T": [0, 10]}
    footing = {"nodes": ["A", "B"], "via": ["M"], "section": "beam", "foundation": SOIL | {"ky": 2e8}}
    return cable_deck(nodes, {"AB": footing}, {"M": ["ux"]}, [{"node": "T", "fx": 8, "fy": -100}], E)


def on_slab():
    nodes = {
        "A": [-3, -3, 0],
        "B": [3, -3, 0],
        "C": [3, 3, 0],
        "D": [-3, 3, 0],
        "M": [0, 0, 0],
        "T": [0, 0, 10],
    }
    slab = {"corners": list("ABCD"), "material": "light", "thickness": 1, "mesh": 2}
    slab["foundation"] = SOIL | dict.fromkeys(("kx", "ky", "kz"), 2e8)
    return cable_deck(nodes, {}, {}, [{"node": "T", "fx": 12, "fz": -100}], E, shells={"slab": slab})


@pytest.mark.parametrize(("footing", "anchors"), [(on_beam, "AB"), (on_slab, "ABCD")])
def test_a_mast_guyed_to_its_own_footing_lifts_it_as_prestressed_bars_do_in_statics(footing, anchors):
    deck = footing()
    deck["sections"]["wire"]["A"] = area = 1e-3
    deck["members"] |= {"MT": ["M", "T", "beam"]} | {
        f"{at}T": cable(at, "T", tension=TENSION) for at in anchors
    }
    found = results_of(deck)["cases"]["load"]

    for at in anchors:
        deck["members"][f"{at}T"] = {"nodes": [at, "T"], "section": "wire", "type": "truss"}
        length = np.linalg.norm(np.subtract(deck["nodes"][at], deck["nodes"]["T"]))
        deck["load_cases"]["load"].append({"member": f"{at}T", "elongation": -TENSION * length / (E * area)})
    linear = results_of(deck)["cases"]["load"]
    assert_same(found["displacements"], linear["displacements"], 1e-5)
    shares = [
        (case.get("contact", {}).get("AB") or case["shells"]["slab"]["contact"])["share"]
        for case in (found, linear)
    ]
    assert shares[0] == pytest.approx(shares[1], rel=1e-5)
    assert shares[0] < 0.9


def hung_footing(tension, **loads):
    """A footing with a mast, which a cable pulls upward."""
    nodes = {"A": [-1, 0], "B": [1, 0], "M": [0, 0], "T": [0, 3], "G": [0, 9]}
    footing = {"nodes": ["A", "B"], "via": ["M"], "section": "beam", "foundation": SOIL | {"ky": 2e5}}
    members = {"AB": footing, "MT": ["M", "T", "beam"], "GM": cable("G", "M", tension=tension)}
    deck = cable_deck(nodes, members, {"M": ["ux"], "G": "pinned"}, [{"node": "T", "fy": -100, **loads}], E)
    deck["sections"]["wire"]["A"] = 1e5 / E
    return deck


@pytest.mark.parametrize(("tension", "start"), [(10, 0.2), (40, 1)])
def test_a_footing_that_would_hang_from_its_cable_under_a_small_load_starts_under_more(tension, start):
    """The cable and the soil share the load as two springs do."""
    results, wire = results_of(hung_footing(tension)), (1e5 + tension) / 9
    expected = tension + (100 - tension) * wire / (wire + 4e5)
    assert results["cases"]["load"]["reactions"]["G"]["fy"] == pytest.approx(expected)
    assert any(f"the path starts at load factor {start};" in warning for warning in results["warnings"])


def test_a_footing_that_falls_over_and_hangs_from_its_cable_is_refused():
    with pytest.raises(UnstableError, match="the footing overturns, because the soil under member AB"):
        results_of(hung_footing(10, fx=100, fy=0))
