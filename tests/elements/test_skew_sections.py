"""Sections with a product of inertia, such as angles, where only Iy and Iz might be thought of."""

import numpy as np
import pytest

from tests.support.decks import results_of

E, L, INERTIA, PRODUCT = 2e8, 4, 2e-6, 1.2e-6


def strut(member, analysis, product=PRODUCT, **more):
    section = {"material": "m", "A": 2e-3, "Iz": INERTIA, "Iy": INERTIA, "Iyz": product, "J": 1e-7}
    return {
        "materials": {"m": {"E": E, "G": 8e7, "density": 8}},
        "sections": {"s": section},
        "nodes": {"A": [0, 0, 0], "B": [L, 0, 0]},
        "members": {"m": {"nodes": ["A", "B"], "section": "s", **member}},
        "supports": {"A": "fixed", "B": {"springs": {"uy": 40, "uz": 40}}},
        "load_cases": {"load": [{"node": "B", "fx": -1}]},
        "analyses": {"a": analysis},
        **more,
    }


@pytest.mark.parametrize(("held", "bows"), [({}, True), ({"options": {"dofs": ["ux", "uy"]}}, False)])
def test_a_bar_bows_about_its_minor_principal_axis_unless_held_in_a_plane(held, bows):
    """The springs give way at 160, between the Euler loads of I - Iyz and of I."""
    found = results_of(strut({"type": "truss"}, {"type": "buckling", "case": "load"}, **held))
    assert found["analyses"]["a"]["factors"][0] == pytest.approx(40 * L)
    euler, warnings = np.pi**2 * E * (INERTIA - PRODUCT) / L**2, str(found.get("warnings"))
    assert ("between its pins" in warnings) == bows
    assert (f"the first at a factor of {euler:.4g}" in warnings) == bows


@pytest.mark.parametrize(("rotary", "product"), [(True, PRODUCT), (True, 0), (False, PRODUCT)])
def test_rotary_inertia_says_that_it_leaves_out_the_product(rotary, product):
    found = results_of(strut({}, {"type": "modal", "modes": 1, "rotary_inertia": rotary}, product))
    assert ("product of inertia" in str(found.get("warnings"))) == bool(rotary and product)
