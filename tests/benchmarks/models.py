"""The benchmark decks, as ordinary YAML with a line for each node and member."""

from itertools import product

HEAD = """\
units: {force: kN, length: m}
materials:
  steel: {E: 2.1e8, G: 8.1e7, density: 7.85}
sections:
  s: {material: steel, A: 0.02, Iy: 2e-4, Iz: 4e-4, J: 1e-5}
"""


CASES, COMBINATIONS = 50, 100  # of the envelope
GRAVITY, WIND = 5.0, 5.0  # on each beam per length, and at each node, for large displacements


def building_parts(nx, ny, nz):
    """Nodes by number as (x, y, z), and members as (i, j); the bases are the first nodes."""
    grid = {place: n for n, place in enumerate(product(range(nz + 1), range(ny + 1), range(nx + 1)), 1)}
    nodes = {n: (6 * i, 5 * j, 3.5 * k) for (k, j, i), n in grid.items()}
    members = []
    for (k, j, i), n in grid.items():
        if k:
            members.append((grid[k - 1, j, i], n))
            members += [(n, grid[place]) for place in ((k, j, i + 1), (k, j + 1, i)) if place in grid]
    return nodes, members


def case_loads(case):
    """The load down each beam per length, and the sideways force at each node, in one of many cases."""
    return 1 + case, 1 + case % 7


def combination_factors(number, cases):
    """The factors of one of many combinations, by case. No two are alike."""
    return {number % cases: 1.35, (7 * number + 1 + 2 * (number // cases)) % cases: 1.5}


def building(nx, ny, nz, cases=0, combinations=0, analyses=""):
    """With `cases`, that many load cases that each load every beam; otherwise fx = 1 at each node."""
    nodes, members = building_parts(nx, ny, nz)
    names = [f"{'B' if nodes[i][2] == nodes[j][2] else 'C'}{m}" for m, (i, j) in enumerate(members, 1)]
    lines = [HEAD + "nodes:", *(f"  {n}: [{x}, {y}, {z}]" for n, (x, y, z) in nodes.items())]
    lines += ["members:", *(f"  {name}: [{i}, {j}, s]" for name, (i, j) in zip(names, members, strict=True))]
    lines += ["supports:", *(f"  {n}: fixed" for n, place in nodes.items() if not place[2]), "load_cases:"]
    if not cases:
        lines += ["  wind:", *(f"    - {{node: {n}, fx: 1}}" for n, place in nodes.items() if place[2])]
    for case in range(cases):
        down, sideways = case_loads(case)
        lines.append(f"  L{case}: [{{member: 'B*', wz: {-down}}}, {{node: '*', fx: {sideways}}}]")
    if combinations:
        lines.append("combinations:")
    for number in range(combinations):
        terms = (f"L{case}: {factor}" for case, factor in combination_factors(number, cases).items())
        lines.append(f"  U{number}: {{{', '.join(terms)}}}")
    return "\n".join([*lines, analyses, ""])


def plane_frame(bays, storeys):
    """3 (bays + 1) storeys unknowns."""
    width = bays + 1
    nodes = range(width * (storeys + 1))
    lines = [
        HEAD + "nodes:",
        *(f"  {n}: [{6 * (n % width)}, {3.5 * (n // width)}]" for n in nodes),
        "members:",
    ]
    lines += [f"  C{n}: [{n - width}, {n}, s]" for n in nodes[width:]]
    lines += [f"  B{n}: [{n - 1}, {n}, s]" for n in nodes[width:] if n % width]
    lines += ["supports:", *(f"  {n}: fixed" for n in range(width))]
    return "\n".join([*lines, "load_cases:", "  wind: [{node: '*', fx: 1}]", ""])


def slab(divisions):
    return f"""\
materials: {{c: {{E: 3e7, nu: 0.3}}}}
nodes: {{A: [0, 0, 0], B: [8, 0, 0], C: [8, 8, 0], D: [0, 8, 0], M: [4, 4, 0]}}
shells:
  slab: {{corners: [A, B, C, D], material: c, thickness: 0.02, mesh: {divisions}, edges: simple}}
load_cases: {{q: [{{shell: slab, wz: -1}}]}}
"""


def raft(divisions, only):
    """A raft under nine columns, most of which lifts if the soil works `only` in compression."""
    columns = [f"P{i}{j}: [{4 + 6 * i}, {4 + 6 * j}]" for i in range(3) for j in range(3)]
    soil = "{kz: 30000, only: compression}" if only else "30000"
    return f"""\
type: grillage
materials: {{c: {{E: 3e7, nu: 0.2}}}}
nodes: {{A: [0, 0], B: [20, 0], C: [20, 20], D: [0, 20], {", ".join(columns)}}}
shells:
  raft: {{corners: [A, B, C, D], material: c, thickness: 0.6, mesh: {divisions}, foundation: {soil}}}
load_cases:
  wind:
    - {{shell: raft, wz: -15}}
    - {{node: "P0?", fz: 1500}}
    - {{node: "P1?", fz: -800}}
    - {{node: "P2?", fz: -3000}}
"""


def steel_building(nx, ny, nz, cases, combinations):
    """The building in HEB 400, with an envelope `ULS` of all its combinations to check it for."""
    blocks = "envelopes: {ULS: ['U*']}\ndesign: {code: EN 1993-1-1, strength: ULS}"
    text = building(nx, ny, nz, cases, combinations, blocks).replace("density: 7.85", "fy: 3.55e5")
    return text.replace("A: 0.02, Iy: 2e-4, Iz: 4e-4, J: 1e-5", "shape: HEB 400")
