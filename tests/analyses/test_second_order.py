import numpy as np
import pytest
from scipy.optimize import fsolve

from framecli.errors import UnstableError
from tests.support.decks import assert_same, results_of
from tests.support.eigen import EA, EI, EULER, G, L, close, column, column_with_rigid_top, frame, second_order

HINGES = {"releases": {"i": ["rz"], "j": ["rz"]}}


def strut(share, *loads, member=None, ends=("pinned", ["ux"]), **more):
    return column(*ends, [{"node": "B", "fy": -share * EULER}, *loads], member, **more)


@pytest.mark.parametrize("share", [1e-4, 0.5, 0.999, -2, -1e3])
@pytest.mark.parametrize("member", [None, HINGES, {"axial": False}])
def test_a_strut_under_a_uniform_load(share, member):
    found = second_order(strut(share, {"member": "AB", "wx": 3}, member=member))
    k = np.sqrt(complex(share * EULER / EI))
    moment = (3 / k**2 * (1 / np.cos(k * L / 2) - 1)).real
    close(found["extremes"]["AB"]["Mz"]["max"], moment, 1e-7)
    close(found["extremes"]["AB"]["dy"]["min"], -(moment - 3 * L**2 / 8) / (share * EULER), 1e-7)
    turned = found["end_displacements"]["AB"]["i"] if member is HINGES else found["displacements"]["A"]
    close(turned["rz"], (-3 / (EI * k**3) * (np.tan(k * L / 2) - k * L / 2)).real, 1e-7)


def test_a_clamped_strut_under_a_point_load_with_stations():
    deck = strut(
        3, {"member": "AB", "at": "50%", "fx": 8}, ends=("fixed", ["ux", "rz"]), options={"stations": 3}
    )
    found, k = second_order(deck), np.sqrt(3 * EULER / EI)
    moment = 8 / (2 * k) * np.tan(k * L / 4)
    close(found["reactions"]["A"]["mz"], moment)
    close(found["stations"]["AB"]["Mz"], [-moment, moment, moment, -moment])


def test_a_strut_that_shears():
    found = second_order(strut(0.5, {"member": "AB", "wx": 3}, section={"As": 3e-4}))
    load = EULER / 2
    k = np.sqrt(load / EI / (1 - load / (G * 3e-4)))
    close(found["extremes"]["AB"]["Mz"]["max"], 3 * EI / load * (1 / np.cos(k * L / 2) - 1))


def test_a_strut_bowed_by_heat():
    found = second_order(strut(0.6, {"member": "AB", "gradient_y": 50}))
    k = np.sqrt(0.6 * EULER / EI)
    close(found["extremes"]["AB"]["dy"]["max"], 5e-4 / k**2 * (1 / np.cos(k * L / 2) - 1))


@pytest.mark.parametrize("how", ["rigid_ends", "offsets", "constraint"])
def test_a_load_on_top_of_something_rigid(how):
    found = second_order(column_with_rigid_top(how, [{"node": "T", "fx": 5, "fy": -EI / 16}]))
    moment = 5 * (4 * np.tan(1) + 1) / (1 - np.tan(1) / 4)
    close(found["reactions"]["A"]["mz"], moment)
    close([found["checks"]["applied"]["mz"], found["checks"]["reacted"]["mz"]], [-moment, moment])
    close(found["displacements"]["T"]["ux"], (moment - 25) / (EI / 16))


def test_a_column_on_a_connection_that_slips():
    deck = column(
        "fixed", loads=[{"node": "B", "fx": 5, "fy": -EI / 16}], member={"springs": {"i": {"uy": 400}}}
    )
    close(second_order(deck)["reactions"]["A"]["mz"], 20 * np.tan(1) + EI / 16 * 5 / 400)


def two_bars(load):
    members = {name: {"nodes": [name[0], "B"], "type": "truss"} for name in ("AB", "CB")}
    return frame(
        {"A": [-4, 0], "B": [0, 0.3], "C": [4, 0]},
        members,
        dict.fromkeys("AC", "pinned"),
        [{"node": "B", "fy": -load}],
    )


def test_the_axial_forces_are_iterated_up_to_a_limit_point():
    """With N = -EA v s / l, the load is 2 EA s^2 v / l - 2 EA s c^2 v^2 / l^2, which has a maximum."""
    length = np.hypot(4, 0.3)
    a, b = 2 * EA * 0.3**2 / length**3, 2 * EA * 0.3 * 16 / length**5
    limit = a**2 / (4 * b)
    found = second_order(two_bars(0.99 * limit))
    close(found["displacements"]["B"]["uy"], -0.9 * a / (2 * b))
    assert found["iterations"] > 2
    with pytest.raises(UnstableError, match="linear buckling factor is 3.96.*gives way sooner"):
        second_order(two_bars(1.01 * limit))


def test_a_sway_portal_against_stability_functions():
    nodes = {"A": [0, 0], "B": [0, L], "C": [6, L], "D": [6, 0]}
    loads = [{"node": ["B", "C"], "fy": -1500}, {"node": "B", "fx": 40}]
    members = {"AB": ["A", "B"], "BC": ["B", "C"], "DC": ["D", "C"]}
    found = second_order(
        frame(nodes, members, dict.fromkeys("AD", "pinned"), loads, options={"axial": False})
    )

    def unbalanced(unknowns):
        sway, turn_b, turn_c, lift, thrust = unknowns
        loads = np.array([1500 - lift, 1500 + lift])
        x, y = L * np.sqrt(loads / EI), 6 * np.sqrt(complex(thrust / EI))
        heads = EI / L * x**2 / (1 - x / np.tan(x)) * (np.array([turn_b, turn_c]) + sway / L)
        near, far = np.real(
            y * np.array([np.sin(y) - y * np.cos(y), y - np.sin(y)]) / (2 - 2 * np.cos(y) - y * np.sin(y))
        )
        ends = EI / 6 * np.array([near * turn_b + far * turn_c, far * turn_b + near * turn_c])
        shears = (heads - loads * sway) / L
        return [*(heads + ends), shears.sum() - 40, shears[1] - thrust, heads.sum() / 6 - lift]

    sway, turn, _, lift, _ = fsolve(unbalanced, [0.05, -0.01, -0.01, 40, 20], xtol=1e-12)
    close([found["displacements"]["B"]["ux"], found["displacements"]["B"]["rz"]], [sway, turn], 1e-7)
    close(found["reactions"]["D"]["fy"], 1500 + lift)


@pytest.mark.parametrize("share", [1.25, 1.0000001, 1e4])
def test_a_load_above_the_critical_one_gives_the_factor(share):
    with pytest.raises(UnstableError, match=f"buckles at {1 / share:.6g} times") as error:
        second_order(strut(share))
    assert error.value.exit_status == 3


def test_fixed_axial_forces_from_another_case():
    deck = column("fixed", loads=[{"node": "B", "fx": 5}])
    deck["load_cases"]["dead"] = [{"node": "B", "fy": -EI / 16}]
    assert_same(
        second_order(deck, preload="dead")["reactions"]["A"], {"fx": -5, "fy": 0, "mz": 20 * np.tan(1)}
    )


def test_a_bar_that_goes_slack_only_in_second_order():
    """Both guys are shortened by 1e-4, more than the linear sway. The taut one holds the post alone."""
    nodes, guy = {"A": [0, 0], "B": [0, L], "W": [-2, L], "E": [2, L]}, {"type": "truss", "only": "tension"}
    members = {"AB": {"nodes": ["A", "B"], "type": "truss"}, "west": {"nodes": ["W", "B"], **guy}}
    members["east"] = {"nodes": ["B", "E"], **guy}
    loads = [{"node": "B", "fx": 190, "fy": -8e5}, {"member": ["west", "east"], "elongation": -1e-4}]
    found = second_order(frame(nodes, members, dict.fromkeys("AWE", "pinned"), loads))
    assert found["slack"] == ["east"]
    assert found["end_forces"]["east"]["j"]["fx"] == pytest.approx(0, abs=1e-8)
    thrust, pull = found["reactions"]["A"]["fy"], -found["reactions"]["W"]["fx"]
    close(thrust, 8e5 / (1 + pull / 2 / (EA / L)))
    close(found["displacements"]["B"]["ux"], 90 / (EA / 2 - thrust / L))


def test_its_axial_forces_can_preload_other_analyses():
    """The two bars have lost a known share of their stiffness, and not the share that linear forces give."""
    deck = two_bars(30) | {"masses": {"B": {"uy": 1}}}
    analyses = {"sag": {"type": "second_order", "case": "load"}}
    analyses["modes"] = {"type": "modal", "modes": 1, "preload": "sag", "member_mass": False}
    found = results_of({**deck, "analyses": analyses})["analyses"]
    close(found["modes"]["omegas"], [np.sqrt(-30 / found["sag"]["displacements"]["B"]["uy"])])


def test_a_case_with_no_load():
    assert second_order(column("fixed", loads=[{"node": "B", "fx": 0}]))["reactions"]["A"] == {
        "fx": 0,
        "fy": 0,
        "mz": 0,
    }


def tie(tautness):
    return strut(-(tautness**2) / np.pi**2, {"member": "AB", "wx": 3 * tautness**2})


def test_a_tie_with_next_to_no_bending_stiffness():
    found, k = second_order(tie(1e4)), 1e4 / L
    load = 3e8 / (k**2 * EI)
    close(found["extremes"]["AB"]["dy"]["min"], -load * (L**2 / 8 - 1 / k**2), 1e-6)
    close(found["displacements"]["A"]["rz"], -load * (L / 2 - 1 / k), 1e-6)
    assert "taut" not in found["warnings"]


def test_a_tie_too_taut_for_rounding_is_named():
    assert "member AB is as taut as a string" in second_order(tie(5e4))["warnings"]
    with pytest.raises(UnstableError, match="rounding would swamp its deflection; make its I 10000 times"):
        second_order(tie(1e6))


def test_a_strut_under_four_hundred_point_loads():
    places, sizes = (np.arange(400) + 0.5) * L / 400, np.where(np.arange(400) == 130, 400.0, 1.0)
    loads = [
        {"member": "AB", "at": at, "fx": size}
        for at, size in zip(places.tolist(), sizes.tolist(), strict=True)
    ]
    found, k = second_order(strut(0.8, *loads)), np.sqrt(0.8 * EULER / EI)
    turns = (np.sin(k * (L - places)) / np.sin(k * L) - (L - places) / L) / (0.8 * EULER)
    close(found["displacements"]["A"]["rz"], -sizes @ turns)
