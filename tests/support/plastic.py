"""Small decks for plastic collapse, with Mp = 100 and EI = 2e4."""

from tests.support.decks import plane_deck, results_of

MP, EI, L = 100.0, 2e4, 6.0


def plastic_deck(nodes, members, supports, loads, held=None, capacities=None, **more):
    deck = plane_deck(nodes, members, supports, loads, **more)
    deck["sections"]["s"].update({"Mp": MP} if capacities is None else capacities)
    deck["analyses"] = {"limit": {"type": "plastic", "case": "load"}}
    if held:
        deck["load_cases"]["held"] = held
        deck["analyses"]["limit"]["constant"] = "held"
    return deck


def beam(left, right, loads, member=None, **more):
    supports = {node: support for node, support in (("A", left), ("B", right)) if support}
    members = {"AB": {"nodes": ["A", "B"], **(member or {})}}
    return plastic_deck({"A": [0, 0], "B": [L, 0]}, members, supports, loads, **more)


def portal(feet, loads, extra=None, **more):
    """4 high, and L wide."""
    nodes = {"A": [0, 0], "B": [0, 4], "C": [L, 4], "D": [L, 0]}
    members = {"AB": ["A", "B"], "BC": ["B", "C"], "DC": ["D", "C"], **(extra or {})}
    return plastic_deck(nodes, members, {"A": feet, "D": feet}, loads, **more)


def collapse(deck, **options):
    """The analysis's results, with the run's warnings."""
    results = results_of(deck, cases=["limit"], **options)
    return {**results["analyses"]["limit"], "warnings": results["warnings"]}


def of_hinges(result, key):
    return [hinge[key] for hinge in result["hinges"]]
