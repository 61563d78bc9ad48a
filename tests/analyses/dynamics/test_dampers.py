"""Dashpots, links and the laws of springs in motion, against the equations of motion solved directly."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import framecli
from framecli.errors import DeckError
from tests.support.decks import plane_deck
from tests.support.vibrating import analysed, assert_close, heavy, history

RAMP = [[0, 0], [0.13, 1], [9, 1]]
TUNED_MASS, TUNED_STIFFNESS = np.diag([10, 0.5]), np.array([[4180, -180], [-180, 180]])
TUNED_DAMPING = np.array([[7.5, -2.5], [-2.5, 2.5]])


def in_line(support, link, masses):
    """A support at A, which is loaded, and a link from there to B."""
    return {
        "options": {"dofs": ["ux"]},
        "nodes": {"A": [0, 0], "B": [1, 0]},
        "supports": {"A": support},
        "links": {"L": {"nodes": ["A", "B"], **link}},
        "masses": masses,
        "load_cases": {"load": [{"node": "A", "fx": 10}]},
    }


def device(spring=None, dashpot=None):
    return {key: {"ux": value} for key, value in (("springs", spring), ("dashpots", dashpot)) if value}


TUNED = in_line(device(4000, 5), device(180, 2.5), {"A": 10, "B": 0.5})


def integrated(rates, times, start):
    found = solve_ivp(rates, times[:: len(times) - 1], start, "DOP853", times, rtol=1e-10, atol=1e-13)
    return found.y, np.array([rates(time, state) for time, state in zip(times, found.y.T, strict=True)]).T


def ramp(time):
    return 10 * min(time / 0.13, 1)


@pytest.mark.parametrize("beta", [0, 0.002])
def test_the_steady_state_of_a_tuned_damper_even_at_an_undamped_resonance(beta):
    natural = np.linalg.eigvals(np.linalg.solve(TUNED_MASS, TUNED_STIFFNESS)).min() ** 0.5
    omegas = np.array([0, natural, 20])
    found = analysed(
        TUNED, "harmonic", case="load", frequencies=(omegas / 2 / np.pi).tolist(), damping={"beta": beta}
    )
    damping = TUNED_DAMPING + beta * TUNED_STIFFNESS
    a, b = np.array(
        [np.linalg.solve(TUNED_STIFFNESS + 1j * w * damping - w**2 * TUNED_MASS, [10, 0]) for w in omegas]
    ).T
    assert_close(found["amplitudes"]["B"]["ux"], np.abs(b))
    assert_close(found["phases"]["A"]["ux"], -np.angle(a, deg=True))
    assert_close(found["link_amplitudes"]["L"]["fx"], np.abs((180 + 2.5j * omegas) * (b - a)))
    assert_close(found["reaction_amplitudes"]["A"]["fx"], np.abs((4000 + 5j * omegas) * a))
    assert found["link_dashpots"]["L"]["ux"]["force"] == pytest.approx(np.abs(2.5 * omegas * (b - a)).max())
    assert found["checks"]["ok"]


@pytest.mark.parametrize(
    ("keys", "tolerance"), [({"dt": 0.05}, 1e-4), ({"dt": 5e-4, "method": "newmark"}, 5e-4)]
)
def test_a_tuned_damper_on_ground_that_shakes_as_a_sine(keys, tolerance):
    def ground(time):
        return 2 * np.sin(6 * np.pi * time + np.pi / 6)

    def rates(time, state):
        forces = TUNED_STIFFNESS @ state[:2] + TUNED_DAMPING @ state[2:]
        return [*state[2:], *(-forces / np.diag(TUNED_MASS) - ground(time))]

    shaking = {"direction": "x", "scale": 2, "function": {"sine": {"frequency": 3, "phase": 30}}}
    found = history(TUNED, ground=[shaking], duration=0.5, **keys)
    times = np.array(found["time"])
    states, slopes = integrated(rates, times, np.zeros(4))
    assert_close(found["histories"]["B"]["ux"], states[1], tolerance)
    assert_close(found["velocity_histories"]["B"]["ux"], states[3], tolerance)
    assert_close(found["acceleration_histories"]["B"]["ux"], slopes[3] + ground(times), tolerance)
    assert_close(found["link_histories"]["L"]["fx"], -0.5 * (slopes[3] + ground(times)), tolerance)
    assert found["max"]["accelerations"]["B"]["ux"] >= max(found["acceleration_histories"]["B"]["ux"])
    assert found["checks"]["ok"]
    assert not found["warnings"]


@pytest.mark.parametrize("beta", [0, 0.01])
@pytest.mark.parametrize(
    ("keys", "tolerance"), [({"dt": 0.02}, 1e-7), ({"dt": 5e-4, "method": "newmark"}, 1e-4)]
)
def test_a_dashpot_on_a_loaded_node_without_mass(keys, tolerance, beta):
    def rates(time, state):
        a, b, speed = state
        creep = (ramp(time) - 300 * a + 100 * (b - a) + (4 + 100 * beta) * speed) / (4 + 400 * beta)
        return [creep, speed, (100 * (a - b) + (4 + 100 * beta) * (creep - speed)) / 2]

    deck = in_line(device(300), device(100, 4), {"B": 2})
    found = history(deck, RAMP, duration=0.6, damping={"beta": beta}, **keys)
    states, slopes = integrated(rates, np.array(found["time"]), np.zeros(3))
    assert_close(found["histories"]["A"]["ux"], states[0], tolerance)
    assert_close(found["velocity_histories"]["A"]["ux"], slopes[0], 10 * tolerance)
    assert_close(found["acceleration_histories"]["B"]["ux"], slopes[2], 10 * tolerance)
    assert found["checks"]["ok"]


def test_a_spring_in_series_may_be_given_with_the_dashpot_or_by_a_node():
    own = in_line(device(300, {"c": 8, "k": 50}), device(1), {"A": 2})
    by_node = in_line(device(300), device(50), {"A": 2})
    by_node["supports"]["B"] = device(dashpot=8)
    first, second = (history(deck, [[0, 1], [1, 1]], dt=0.02) for deck in (own, by_node))
    assert_close(first["histories"]["A"]["ux"], second["histories"]["A"]["ux"])
    assert first["dashpots"]["A"]["ux"] == pytest.approx(second["dashpots"]["B"]["ux"])


def test_a_mass_that_only_a_dashpot_holds_coasts_to_rest():
    deck = in_line("fixed", device(dashpot=6), {"B": 2})
    found = history(deck, dt=0.1, duration=1, initial={"velocities": {"B": {"ux": 3}}})
    decay = np.exp(-3 * np.array(found["time"]))
    assert_close(found["histories"]["B"]["ux"], 1 - decay)
    assert_close(found["reaction_histories"]["A"]["fx"], -18 * decay)
    assert found["checks"]["ok"]
    assert not found["warnings"]


def test_modes_warn_that_they_leave_out_the_dashpots():
    assert "leaves out the dashpots at A and link L" in analysed(TUNED, "modal", modes=1)["warnings"]


@pytest.mark.parametrize(
    ("law", "force"),
    [
        ({"k": 900, "only": "tension", "gap": 0.01}, lambda d: 900 * max(d - 0.01, 0)),
        ({"k": 900, "only": "compression"}, lambda d: 900 * min(d, 0)),
        ({"k": 900, "gap": 0.01}, lambda d: 900 * (d - np.clip(d, -0.01, 0.01))),
        ({"curve": [[-0.01, -2], [0.01, 9]]}, lambda d: d * (900 if d > 0 else 200)),
    ],
)
@pytest.mark.parametrize("dashpot", [None, 1.5])
def test_each_law_in_a_link(law, force, dashpot):
    def rates(time, state):
        a, b, speed_a, speed_b = state
        pull = force(b - a) + (dashpot or 0) * (speed_b - speed_a)
        return [speed_a, speed_b, ramp(time) - 300 * a + pull, -pull / 2]

    found = history(in_line(device(300), device(law, dashpot), {"A": 1, "B": 2}), RAMP, dt=5e-4, duration=0.8)
    states, slopes = integrated(rates, np.array(found["time"]), np.zeros(4))
    assert_close(found["histories"]["B"]["ux"], states[1], 2e-4)
    assert_close(found["link_histories"]["L"]["fx"], -2 * slopes[3], 1e-3)
    assert found["link_springs"]["L"]["ux"]["peak"] == pytest.approx(
        np.abs(states[1] - states[0]).max(), 1e-3
    )
    assert found["checks"]["ok"]


def test_a_mass_rests_in_a_closed_gap_and_damping_does_not_act_across_an_open_one():
    deck = in_line(device({"k": 1000, "gap": 0.05}), device(1), {"A": 2})
    found = history(deck, [[0, 1], [0.1, 1]], dt=1e-3, duration=0.2, initial={"case": "load"}, damping=0.05)
    assert_close(found["histories"]["A"]["ux"][:100], np.full(100, 0.06), 1e-8)
    assert found["velocity_histories"]["A"]["ux"][-1] == pytest.approx(-0.01 * 500**0.5, rel=1e-3)


def test_a_contact_that_opens_under_damping_is_pointed_out_and_a_rigid_one_refused():
    keys = {"dt": 0.005, "duration": 0.2, "damping": 0.05}
    for law, warned in (({}, True), ({"effective": 0}, False)):
        deck = in_line(device({"k": 100, "only": "compression", **law}), device(1), {"A": 2})
        assert ("goes on resisting" in history(deck, RAMP, **keys)["warnings"]) == warned
    with pytest.raises(DeckError, match=r"rigid spring at A \(ux\)"):
        history(in_line(device({"k": "rigid", "gap": 1}), device(1), {"A": 2}), RAMP, **keys)


@pytest.mark.parametrize(
    ("build", "law"),
    [
        (plane_deck, {"k": 9000, "yield": 10}),
        (plane_deck, {"k": 9000, "gap": 0.002}),
        (heavy, {"k": 9000, "yield": 10}),
    ],
)
def test_a_joint_at_a_members_end_acts_as_the_same_spring_in_its_support(build, law):
    def mast(member, foot):
        members = {"AB": {"nodes": ["A", "B"], "section": "s", **member}}
        supports = {"A": foot, "B": {"springs": {"ux": 50}}}
        deck = build(
            {"A": [0, 0], "B": [0, 3]}, members, supports, [{"member": "AB", "wx": 4}], masses={"B": 1}
        )
        return history(deck, [[0, 0], [0.1, 1], [0.2, 0]], dt=0.002, duration=0.2, damping={"alpha": 1})

    joint = mast({"springs": {"i": {"rz": law}}}, "fixed")
    support = mast({}, {"fix": "pinned", "springs": {"rz": law}})
    assert joint["member_springs"]["AB"]["i"]["rz"] == pytest.approx(support["springs"]["A"]["rz"], rel=1e-4)
    assert joint["member_springs"]["AB"]["i"]["rz"]["peak"] > 0.002
    assert_close(joint["histories"]["B"]["ux"], support["histories"]["B"]["ux"], 1e-4)
    assert_close(joint["reaction_histories"]["A"]["mz"], support["reaction_histories"]["A"]["mz"], 1e-3)
    assert joint["checks"]["ok"]


def test_a_node_without_mass_has_the_rates_of_its_own_motion():
    deck = in_line(device({"curve": [[0.01, 3], [1, 60]]}), device(100), {"B": 2})
    found = history(deck, {"sine": {"frequency": 1}}, dt=1e-3, duration=0.5)
    for of, rate in (("histories", "velocity_histories"), ("velocity_histories", "acceleration_histories")):
        expected = np.gradient(found[of]["A"]["ux"], 1e-3)
        assert np.percentile(np.abs(found[rate]["A"]["ux"] - expected), 95) < 1e-4 * np.median(
            np.abs(expected)
        )


def test_a_damper_on_a_beam_with_mass_settles_to_its_steady_state():
    nodes, members = {"A": [0, 0], "B": [4, 0], "T": [4, 0]}, {"AB": ["A", "B"]}
    deck = heavy(
        nodes, members, {"A": "fixed", "T": ["ux", "rz"]}, [{"member": "AB", "wy": 1}], masses={"T": 0.2}
    )
    deck["links"] = {"L": {"nodes": ["B", "T"], "springs": {"uy": 200}, "dashpots": {"uy": 5}}}
    steady = analysed(deck, "harmonic", case="load", frequencies=[5], damping=0.2)
    found = history(deck, {"sine": {"frequency": 5}}, dt=0.005, duration=2, damping=0.2)
    angles = 10 * np.pi * np.array(found["time"][-40:]) - np.radians(steady["phases"]["T"]["uy"])
    assert_close(found["histories"]["T"]["uy"][-40:], steady["amplitudes"]["T"]["uy"] * np.sin(angles), 1e-5)
    assert found["checks"]["ok"]
    assert not found["warnings"]


def test_a_very_short_step_does_not_take_accelerations_for_rounding():
    released = {"type": "time_history", "dt": 1e-7, "duration": 1e-5, "initial": {"case": "load"}}
    released["record"] = ["A"]
    deck = in_line({"springs": {"ux": 40}}, {"springs": {"ux": 1}}, {"A": 2})
    result = framecli.solve(framecli.build({"type": "plane_frame", **deck, "analyses": {"h": released}}))
    assert result.analyses["h"].traces["accelerations"]["A"]["ux"] == pytest.approx(-10 / 2)
