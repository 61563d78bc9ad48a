# A pinned bay with crossed rods that cannot take compression. The combination is solved in its own
# right: adding the two cases would leave tension in both rods.
title: Bay with tension-only bracing
type: plane_truss
units: {force: kN, length: m}
materials:
  steel: {E: 210 GPa}
sections:
  post: {material: steel, A: 39 cm2}
  rod: {material: steel, shape: circle, d: 20 mm}
nodes: {A: [0, 0], B: [0, 4.5], C: [6, 4.5], D: [6, 0]}
members:
  AB: [A, B, post]
  BC: [B, C, post]
  DC: [D, C, post]
  AC: {nodes: [A, C], section: rod, only: tension}
  DB: {nodes: [D, B], section: rod, only: tension}
supports: {A: pinned, D: pinned}
load_cases:
  wind: [{node: B, fx: 32}]
  crane: [{node: C, fx: -12}]
combinations:
  both: {wind: 1, crane: 1}
expect:
  tolerance: 1e-9
  cases:
    wind: {end_forces: {AC: {j: {fx: 32*7.5/6}}, DB: {j: {fx: 0}}}, slack: [DB]}
    crane: {end_forces: {AC: {j: {fx: 0}}, DB: {j: {fx: 12*7.5/6}}}, slack: [AC]}
    both: {end_forces: {AC: {j: {fx: 20*7.5/6}}, DB: {j: {fx: 0}}}}
