"""The keys of a `time_history` analysis."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from framecli.builder import dynamics
from framecli.builder.analyses.vibration import VIBRATION_KEYS, is_linear, read_vibration
from framecli.builder.context import DeckContext
from framecli.builder.damping import DAMPING
from framecli.builder.directions import ANGLE, DIRECTION, direction_of
from framecli.builder.functions import COLUMN, SCALE, UNIT, SeriesPairs, accelerations_of, series_of
from framecli.builder.items import Item, Reported, Values
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.lists import ListOf
from framecli.builder.references import Name, Selection, components
from framecli.builder.scalars import Angle, Flag, Number, Word
from framecli.deck.tables.series import Series
from framecli.deck.units import dimensions as dim
from framecli.deck.wording import quoted
from framecli.model.analyses.dynamics import Damping
from framecli.model.analyses.time_history import InitialState, TimeHistory
from framecli.model.arrays import Floats
from framecli.model.directions import Direction
from framecli.model.freedoms import PER_JOINT
from framecli.model.functions import Sine, TimeFunction
from framecli.model.kinds import FREEDOMS

MOST_STEPS = 5_000_000
MOST_NONLINEAR_STEPS = 1_000_000
MOST_PATTERNS = 200  # loads, ground motions, initial values, dashpots and nonlinear springs together
MOST_FACTORS = 50_000_000  # steps x functions

_TIME = Number(dim.TIME, "positive")
_SHARED = (
    SCALE,
    Key("repeat", Flag(), "Whether the table starts again where it ends.", ("periodic",)),
    COLUMN,
    Key("dt", _TIME, "The time step of a file that is one column of values."),
)
_SINE = KeyMap(
    Key("frequency", Number(dim.FREQUENCY, "positive"), "In Hz.", required=True),
    Key("phase", Angle(), "Degrees by which it leads sin(wt)."),
)
_FORMULA = KeyMap(Key("sine", _SINE, "sin(wt + phase), whose amplitude is `scale`.", required=True))
_UNIT_AMPLITUDE = Series(np.array([0.0, 1.0]), np.ones(2))

_LOAD = KeyMap(
    Key("case", dynamics.DynamicCase(), "The load case or combination.", required=True),
    Key(
        "function",
        SeriesPairs("time", "factor", dim.NUMBER, _FORMULA),
        "[time, factor], a file, or a sine.",
        ("file",),
        required=True,
    ),
    *_SHARED,
)
_GROUND = KeyMap(
    DIRECTION,
    ANGLE,
    Key(
        "function",
        SeriesPairs("time", "acceleration", dim.ACCELERATION, _FORMULA),
        "[time, acceleration], a file, or a sine.",
        ("file", "record"),
        required=True,
    ),
    UNIT,
    *_SHARED,
)
_DISPLACEMENTS = components(FREEDOMS, dim.LENGTH, dim.ROTATION, "Displacement")
_VELOCITIES = components(
    FREEDOMS, dim.LENGTH.times(dim.TIME, -1), dim.ROTATION.times(dim.TIME, -1), "Velocity"
)
_INITIAL = KeyMap(
    Key("displacements", Named("node", _DISPLACEMENTS), "By node.", ("displacement",)),
    Key("velocities", Named("node", _VELOCITIES), "By node.", ("velocity",)),
    Key("case", dynamics.DynamicCase(), "A case in whose static shape the structure starts."),
    Key("after", Name("analysis"), "A time history above this one, from whose end it goes on."),
    Key("periodic", Flag(), "true starts in the steady state of loads that repeat every `duration`."),
)
KEYS = (
    Key("dt", _TIME, "The time step.", ("step", "time_step"), required=True),
    Key("duration", _TIME, "How long to follow; by default, to the end of the longest function."),
    Key("loads", ListOf(_LOAD, may_be_empty=True), "Cases, each times a function of time.", ("load",)),
    Key("ground", ListOf(_GROUND, may_be_empty=True), "Accelerations of all the supports together."),
    Key("initial", _INITIAL, "The state at time 0; at rest by default.", ("initial_conditions",)),
    Key(
        "initial_displacements",
        Named("node", _DISPLACEMENTS),
        "As under `initial`.",
        ("initial_displacement",),
    ),
    Key("initial_velocities", Named("node", _VELOCITIES), "As under `initial`.", ("initial_velocity",)),
    DAMPING,
    Key("method", Word(("modal", "newmark")), "modal by default, or newmark with nonlinear springs."),
    dynamics.RECORD,
    *VIBRATION_KEYS,
)


def read(context: DeckContext, values: Values) -> TimeHistory:
    loads = [context.attempt(entry.item, _load, context, entry) for entry in values.get("loads", ())]
    ground = [context.attempt(entry.item, _ground, context, entry) for entry in values.get("ground", ())]
    if None in loads or None in ground:
        raise Reported
    cases, motions = tuple(filter(None, loads)), tuple(filter(None, ground))
    initial, after = _initial(context, values), _earlier(context, values)
    functions = [function for _, function in (*cases, *motions)]
    if not (functions or after) and initial in (InitialState(), InitialState(periodic=True)):
        raise context.refuse(
            values.item, "nothing sets the structure moving; give `loads`, `ground` or `initial`"
        )
    patterns = len(functions) + len(initial.displacements) + len(initial.velocities)
    patterns += len(context.dashpots) + (
        len(context.nonlinear_springs) if _follows_laws(context, values) else 0
    )
    if patterns > MOST_PATTERNS:
        raise context.refuse(
            values.item,
            f"{patterns} loads, ground motions, initial values, dashpots and nonlinear springs "
            f"pass the limit of {MOST_PATTERNS}",
        )
    duration, record = _duration(context, values, functions), values.get("record", ())
    dynamics.check_recorded(context, values, len(record), round(duration / values["dt"]), "steps")
    history = TimeHistory(
        values["dt"],
        duration,
        tuple((case, _tabulated(function, values["dt"], duration)) for case, function in cases),
        tuple((way, _tabulated(function, values["dt"], duration)) for way, function in motions),
        initial,
        values.get("damping", Damping()),
        _method(context, values),
        read_vibration(context, values),
        record,
    )
    return _continuing(context, values, history, *after) if after else history


def _follows_laws(context: DeckContext, values: Values) -> bool:
    return bool(context.nonlinear_springs) and not is_linear(context, values)


def _earlier(context: DeckContext, values: Values) -> tuple[str, TimeHistory] | None:
    """The history that this one continues, with its name."""
    if "after" not in values.get("initial", ()):
        return None
    item = values["initial"].at("after")
    name = str(item.node)
    earlier = context.analyses.get(name)
    if not isinstance(earlier, TimeHistory):
        raise context.refuse(item, f"{quoted(name)} is not a time history above this one")
    if (name in context.options.linear_cases) != is_linear(context, values):
        raise context.refuse(item, "only one of the two histories is among the `linear_cases`")
    return name, earlier


def _continuing(
    context: DeckContext, values: Values, history: TimeHistory, name: str, earlier: TimeHistory
) -> TimeHistory:
    own, other = history.vibration, earlier.vibration
    if (own.mass, own.preload, own.taut) != (other.mass, other.preload, other.taut):
        message = f"it must have the mass and the `preload` of {quoted(name)}, whose motion it continues"
        raise context.refuse(values.at("initial"), message)
    loads = [(case, function.held_from(earlier.duration)) for case, function in earlier.loads]
    ground = [(way, function.held_from(earlier.duration)) for way, function in earlier.ground]
    return replace(
        history,
        loads=(*loads, *history.loads),
        ground=(*ground, *history.ground),
        initial=earlier.initial,
        after=(name, earlier),
    )


def _load(context: DeckContext, values: Values) -> tuple[str, TimeFunction | Sine]:
    series = _series(context, values)
    return values["case"], _function(values, series, values.get("scale", 1.0) * series.values)


def _ground(context: DeckContext, values: Values) -> tuple[Direction, TimeFunction | Sine]:
    direction, series = direction_of(context, values), _series(context, values)
    return direction, _function(values, series, accelerations_of(context, values, "function", series))


def _series(context: DeckContext, values: Values) -> Series:
    """The function's table. A sine's is its amplitude, so that `scale` and `unit` apply to both alike."""
    if not isinstance(values["function"], Values):
        return series_of(context, values, "function", "time", values.get("dt"))
    for key in ("repeat", "column", "dt"):
        if key in values:
            raise context.refuse(values.at(key), "this is for a table, and the function is a sine")
    return _UNIT_AMPLITUDE


def _function(values: Values, series: Series, scaled: Floats) -> TimeFunction | Sine:
    if not isinstance(values["function"], Values):
        return TimeFunction(series.abscissae, scaled, values.get("repeat", False))
    sine = values["function"]["sine"]
    return Sine(float(scaled[0]), 2 * np.pi * sine["frequency"], sine.get("phase", 0.0))


def _tabulated(function: TimeFunction | Sine, dt: float, duration: float) -> TimeFunction:
    return function.tabulated(dt, duration) if isinstance(function, Sine) else function


def _initial(context: DeckContext, outer: Values) -> InitialState:
    values, given = outer.get("initial", Values(outer.item)), []
    for key in ("displacements", "velocities"):
        if key in values and f"initial_{key}" in outer:
            raise context.refuse(values.at(key), f"`initial_{key}` gives these too")
        given.append(_by_freedom(context, values, key) or _by_freedom(context, outer, f"initial_{key}"))
    if "case" in values and given[0]:
        raise context.refuse(
            values.at("case"), "give the starting shape as a case or as displacements, not both"
        )
    periodic = values.get("periodic", False)
    if sum(map(bool, (periodic, "after" in values, "case" in values or any(given)))) > 1:
        raise context.refuse(values.item, "`after` and `periodic` each give the whole state, so stand alone")
    if periodic and (_follows_laws(context, outer) or outer.get("method") == "newmark"):
        raise context.refuse(values.at("periodic"), "this needs linear springs, and `method: modal`")
    return InitialState(given[0], given[1], values.get("case"), periodic)


def _by_freedom(context: DeckContext, values: Values, key: str) -> dict[int, float]:
    given: dict[int, float] = {}
    for name, numbers in values.get(key, {}).items():
        nodes = context.require(Selection("node"), Item(name, values.at(key), name))
        if numbers is None:
            raise Reported
        given |= {
            PER_JOINT * node + FREEDOMS.index(freedom): v for node in nodes for freedom, v in numbers.items()
        }
    return given


def _duration(context: DeckContext, values: Values, functions: Sequence[TimeFunction | Sine]) -> float:
    tables = [function for function in functions if isinstance(function, TimeFunction)]
    sines = [function for function in functions if isinstance(function, Sine)]
    if "duration" not in values and (sines or not tables or any(table.repeat for table in tables)):
        raise context.refuse(values.item, "'duration' is missing")
    duration, dt = values.get("duration") or max(float(f.times[-1]) for f in tables), values["dt"]
    if dt > duration:
        raise context.refuse(
            values.at("dt"), f"the step of {dt:g} s is longer than the duration of {duration:g} s"
        )
    most = min(
        MOST_NONLINEAR_STEPS if _follows_laws(context, values) else MOST_STEPS,
        MOST_FACTORS // (len(functions) or 1),
    )
    if duration / dt > most:
        raise context.refuse(
            values.at("dt"),
            f"{duration:g} s in steps of {dt:g} s is {duration / dt:.3g} steps, past the limit of {most:,}",
        )
    corners: float = sum(table.cycles(duration) * len(table.times) for table in tables)
    corners += max((duration / sine.spacing(dt) for sine in sines), default=0)
    if corners > most:
        raise context.refuse(
            values.item,
            f"the functions' {corners:.3g} points each need a step, which passes the limit of {most:,}",
        )
    return duration


def _method(context: DeckContext, values: Values) -> str:
    if _follows_laws(context, values) and values.get("method") == "modal":
        raise context.refuse(values.at("method"), "nonlinear springs need `newmark`")
    return values.get("method", "newmark" if _follows_laws(context, values) else "modal")
