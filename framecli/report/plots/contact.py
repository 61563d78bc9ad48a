"""The picture of what is in contact in a case, and what has let go."""

import numpy as np

from framecli.model.contact import LiftedStretches
from framecli.model.kinds import FREEDOMS
from framecli.model.results.contact import CaseContact, StopGap
from framecli.model.results.quantities import measured, number
from framecli.report.plots import members, shells
from framecli.report.plots.canvas import Canvas
from framecli.report.plots.scene import Scene
from framecli.report.plots.structure import draw_discrete_elements, draw_names
from framecli.report.plots.style import GREEN, INK, JOINT, PALE, RED, SMALL, SYMBOL, WHITE, Pen, tint, unit
from framecli.report.plots.supports import draw_supports

_POINTS = np.linspace(0, 1, 25)  # along a stretch, so that an arc is drawn as one
_MOST_LABELS = 30


def contact_picture(scene: Scene, contact: CaseContact) -> Canvas:
    canvas = Canvas()
    if len(scene.cells):
        _draw_shells(canvas, scene, contact)
    members.draw_lines(canvas, scene, members.member_pen(scene))
    _draw_soil_under_members(canvas, scene, contact.state.members)
    draw_discrete_elements(canvas, scene, scene.places)
    draw_supports(canvas, scene)
    shown = [own for own in contact.gaps if scene.points[own.node]]
    for own in sorted(shown, key=lambda own: not own.gap):  # a closed one shows over an open one at its node
        _draw_stop(canvas, scene, own, labelled=len(shown) <= _MOST_LABELS)
    if scene.choices.names:
        draw_names(canvas, scene, insist=True)
    canvas.notes.append("green is in contact, and red has let go")
    return canvas


def _draw_shells(canvas: Canvas, scene: Scene, contact: CaseContact) -> None:
    model, lift = scene.model, contact.state.shells
    assert model.shells
    can_lift = model.shells.can_lift[model.shells.mesh.shell[scene.cells], None]
    lift = np.zeros((len(scene.cells), 4)) if lift is None else lift[scene.cells]
    # Lifts are scaled to lie within 1 of 0, and the shells that cannot lift go in a band above them.
    values = np.where(can_lift, np.where(lift == 0, -1e-9, lift / (1.01 * np.abs(lift).max() or 1.0)), 1.5)
    colours = [tint(GREEN, 0.35), tint(RED, 0.3), tint(PALE, 0.3)]
    shells.draw_bands(canvas, scene, values, np.array([-1.0, 0.0, 1.0, 2.0]), colours)
    shells.draw_edges(canvas, scene, Pen(INK, 0.7), opaque=True)


def _draw_soil_under_members(canvas: Canvas, scene: Scene, lifted: LiftedStretches) -> None:
    length = scene.model.geometry.length
    on_soil = scene.members[scene.model.members.can_lift[scene.members], None]
    canvas.lines(scene.on_member(on_soil, length[on_soil] * _POINTS), Pen(GREEN, 3.0, SYMBOL))
    lifted = lifted.take(scene.shows_member[lifted.member])
    along = lifted.start[:, None] + (lifted.end - lifted.start)[:, None] * _POINTS
    canvas.lines(scene.on_member(lifted.member[:, None], along), Pen(RED, 3.0, SYMBOL + 0.1))
    member, at = lifted.ends
    inside = (at > 0) & (at < length[member])
    if np.count_nonzero(inside) <= _MOST_LABELS:
        for place, position in zip(scene.on_member(member[inside], at[inside]), at[inside], strict=True):
            canvas.label(
                f"at {number(position, 4)}", place, -1j, gap=6, size=SMALL, colour=RED, optional=True
            )


def _draw_stop(canvas: Canvas, scene: Scene, stop: StopGap, labelled: bool) -> None:
    at, colour = complex(scene.places[stop.node]), RED if stop.gap else GREEN
    canvas.circles(at, 3.6 * scene.symbol, Pen(colour, 1.4, JOINT + 0.5, WHITE if stop.gap else colour))
    if labelled:
        units = unit("displacement" if stop.place.freedom < 3 else "rotation", scene.model)
        state = f"open by {measured(stop.gap, units)}" if stop.gap else "closed"
        canvas.label(f"{FREEDOMS[stop.place.freedom]} {state}", at, 1j, gap=8, size=SMALL, colour=colour)
