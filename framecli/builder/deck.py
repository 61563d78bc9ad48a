"""The top level of a deck: its blocks, the order in which they are read, and the model that they make."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from framecli.builder import (
    analyses,
    areas,
    axisymmetric,
    combinations,
    constraints,
    cuts,
    design,
    expect,
    loads,
    masses,
    materials,
    members,
    nodes,
    parameters,
    repeat,
    report,
    sections,
    settings,
    storeys,
    supports,
)
from framecli.builder.actions.reader import ACTIONS, check_actions, read_actions
from framecli.builder.blocks import DeckBlock, family_readers
from framecli.builder.context import DeckContext
from framecli.builder.items import Item, Reported
from framecli.builder.keys import KeyMap
from framecli.builder.locator import Locator
from framecli.builder.plausibility import warn_of_deep_sections, warn_of_unused_cases
from framecli.builder.proximity import warn_of_unjoined
from framecli.deck.collector import collector_paused
from framecli.deck.files import DeckFiles
from framecli.deck.tree import Document, Map, Node
from framecli.deck.wording import closest
from framecli.deck.yaml.syntax_errors import NOT_A_DECK
from framecli.errors import DeckError, Problem
from framecli.model.model import Expectation, Model, Units
from framecli.model.sections.section import Section


def _expand(context: DeckContext, item: Item) -> None:
    if item.node is not None or parameters.has_text(context):
        from framecli.builder.repeat.expansion import expand

        expand(context, item, DECK)


_NUMBERS = (
    DeckBlock(parameters.UNITS, parameters.read_units),
    DeckBlock(parameters.PARAMETERS, parameters.read_parameters),
    DeckBlock(repeat.REPEAT, _expand),
)
_SECTIONS = (
    DeckBlock(materials.MATERIALS, materials.read_materials),
    DeckBlock(sections.SECTIONS, sections.read_sections),
)
# Each block may use those above it.
_STRUCTURE = (
    DeckBlock(settings.FORMAT),
    *_NUMBERS,
    DeckBlock(settings.TITLE),
    DeckBlock(report.REPORT, report.read_report),
    DeckBlock(expect.EXPECT),
    *_SECTIONS,
    DeckBlock(settings.TYPE),
    DeckBlock(nodes.NODES, nodes.read_nodes),
    DeckBlock(settings.OPTIONS, settings.read_options),
    DeckBlock(members.MEMBERS, members.read_members),
    DeckBlock(supports.SUPPORTS, supports.read_supports),
    DeckBlock(constraints.CONSTRAINTS, constraints.read_constraints),
    DeckBlock(masses.MASSES, masses.read_masses),
    *(reader.BLOCK for reader in family_readers()),
    DeckBlock(areas.AREAS, areas.read_areas),
    DeckBlock(cuts.CUTS, cuts.read_cuts),
    DeckBlock(storeys.STOREYS, storeys.read_storeys),
)
_LOADS = (
    DeckBlock(loads.LOAD_CASES, loads.read_load_cases),
    DeckBlock(combinations.COMBINATIONS, combinations.read_combinations),
    DeckBlock(ACTIONS, read_actions),
    DeckBlock(combinations.ENVELOPES, combinations.read_envelopes),
    DeckBlock(analyses.ANALYSES, analyses.read_analyses),
    DeckBlock(design.DESIGN, design.read_design),
)
BLOCKS = (*_STRUCTURE, *_LOADS)
DECK = KeyMap(
    *(block.key for block in BLOCKS),
    advice={
        "loads": "loads go under `load_cases`, in a list for each case",
        "joints": "did you mean 'nodes'?",
        **dict.fromkeys(("elements", "beams", "bars"), "did you mean 'members'?"),
        **dict.fromkeys(("panels", "plates", "slabs", "walls"), "did you mean 'shells'?"),
        "restraints": "did you mean 'supports'?",
    },
)


def build(
    tree: Node, overrides: Mapping[str, str] | None = None, folder: Path | DeckFiles | None = None
) -> Model:
    """The model that a deck describes, or a `DeckError` with all that is wrong with it.

    `overrides` replace parameters. `folder` holds the files that the deck names; pass a `DeckFiles` to
    learn which they were.
    """
    return _build(_open(tree, overrides, folder if isinstance(folder, DeckFiles) else DeckFiles(folder)))


def build_resized(
    tree: Node, overrides: Mapping[str, str], files: DeckFiles, sizes: Mapping[str, str]
) -> Model:
    """The model of a sound deck, with catalogue sizes in place of some sections' shapes, by their names."""
    context = _open(tree, overrides, files)
    context.sizes = sizes
    return _build(context)


def build_expanded(tree: Node, overrides: Mapping[str, str], files: DeckFiles) -> tuple[Model, Map]:
    """The model, and the deck written out: with no `repeat`, and with its text parameters put in."""
    from framecli.builder.repeat.expansion import written_out

    context = _open(tree, overrides, files)
    return _build(context), written_out(context)


def _build(context: DeckContext) -> Model:
    # Entries that failed are NaN until the errors are raised.
    with collector_paused(), np.errstate(invalid="ignore", divide="ignore"):
        _check_top_level(context)
        _read(context, _STRUCTURE)
        members.check_not_empty(context)
        _read(context, _LOADS)
        check_actions(context)
        settings.check_case_names(context)
        axisymmetric.check_joints(context)
        context.raise_errors()
        warn_of_deep_sections(context)
        warn_of_unused_cases(context)
        warn_of_unjoined(context)
        model = _model(context)
        for step in context.last_steps:
            model = step(model)
        return replace(model, warnings=tuple(dict.fromkeys(context.warnings)))


def expanded_tree(tree: Node) -> Node:
    """The deck with `repeat` and its text parameters worked out, even where the rest of it is wrong."""
    context = _open(tree, None, DeckFiles(contents={}))
    with suppress(DeckError):
        _read(context, _NUMBERS)
    return context.root.node


def expectation(tree: Node, overrides: Mapping[str, str] | None = None) -> Expectation | None:
    """The deck's `expect`, even where the rest of the deck is wrong."""
    if not isinstance(tree, Map):
        return None
    context = _open(tree, overrides, DeckFiles(contents={}))
    if "expect" not in context.items and "repeat" not in context.items:
        return None
    with suppress(DeckError):  # it matters only if an expected value needs what failed
        _read(context, _NUMBERS)
    if "expect" not in context.items:
        return None
    before = len(context.errors)
    found = context.read(expect.EXPECT.kind, context.items["expect"])
    if found is None or len(context.errors) > before:
        context.raise_errors()
    return found or None


def expects_invalid(tree: Node) -> bool:
    """Whether the deck says `expect: {error: invalid}`."""
    try:
        found = expectation(tree)
    except DeckError:
        return False
    return found is not None and found.error == "invalid"


def declared_sections(
    tree: Node, overrides: Mapping[str, str] | None = None
) -> tuple[Units | None, dict[str, Section], tuple[Problem, ...]]:
    """The units, sections and warnings of a deck that need have no structure, nor even materials."""
    context = _open(tree, overrides, DeckFiles(contents={}))
    _check_top_level(context)
    _read(context, (*_NUMBERS, *_SECTIONS))
    context.raise_errors()
    return context.units, context.sections.declared(), tuple(context.warnings)


def section_forces(tree: Node, overrides: Mapping[str, str] | None, typed: Node) -> dict[str, float]:
    """Forces on a section, by name. They are `typed` outside the deck, but have its units and parameters."""
    context = _open(tree, overrides, DeckFiles(contents={}))
    _read(context, _NUMBERS)
    known = len(context.warnings)
    values = context.read(sections.SECTION_FORCES, Item(typed))
    context.errors += context.warnings[known:]  # a unit in doubt is quickly typed again
    context.raise_errors()
    return {key.name: values[key.name] for key in sections.SECTION_FORCES if key.name in values}


def _open(tree: Node, overrides: Mapping[str, str] | None, files: DeckFiles) -> DeckContext:
    if not isinstance(tree, Map):
        raise DeckError(NOT_A_DECK)
    context = DeckContext(tree, overrides or {}, files)
    for typed in tree:
        if key := DECK.find(typed):
            context.items.setdefault(key.name, context.root.child(typed))
    return context


def _check_top_level(context: DeckContext) -> None:
    tree = context.root.map
    if "format" in context.items:  # a later format may have keys that this one lacks
        settings.refuse_later_format(context, context.items["format"])
    if isinstance(tree, Document):
        context.warnings += tree.warnings
        for problem in tree.problems:
            context.record(problem)
    context.deck = DECK.match(context, context.root)
    absent = [block.key.name for block in BLOCKS if block.key.name not in context.items]
    for typed in tree:
        if not DECK.find(typed) and (meant := closest(typed, absent)):
            context.failed.add(meant)


def _read(context: DeckContext, blocks: tuple[DeckBlock, ...]) -> None:
    try:
        for key, read in blocks:
            item = context.items.get(key.name)
            if read:
                # A block that the deck lacks holds nothing, and stands at the top of the file.
                read(context, item or Item(None, context.root))
            elif item:
                context.deck[key.name] = context.read(key.kind, item)
    except Reported:  # nothing below can be read without this block
        context.raise_errors()
        raise


def _model(context: DeckContext) -> Model:
    return Model(
        title=context.deck.get("title", ""),
        type=context.type,
        freedoms=context.freedoms,
        units=context.units,
        options=context.options,
        nodes=context.nodes,
        sections=tuple(context.sections.made),
        members=context.members,
        geometry=context.geometry,
        supports=context.supports,
        constraints=context.constraints,
        loads=context.loads,
        locate=Locator(context.file, context.items),
        analyses=context.analyses,
        masses=context.masses,
        nonlinear_springs=tuple(context.nonlinear_springs),
        dashpots=tuple(context.dashpots),
        elements=context.elements,
        parameters=parameters.evaluated(context),
        cuts=context.cuts,
        areas=context.areas,
        report=context.report,
        written={block: report.as_written(context, block) for block in ("analyses", "design")},
    )
