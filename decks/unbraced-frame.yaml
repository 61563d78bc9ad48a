# A common slip: pinned bases and a beam pinned at both ends leave nothing to resist sway.
# `framecli solve` names the nodes that move, and `expect` asks for just that refusal.
title: A frame that is a mechanism
units: {force: kN, length: m}
materials:
  steel: {E: 210 GPa}
sections:
  steel: {material: steel, A: 53.8 cm2, I: 8356 cm4}
nodes: {A: [0, 0], B: [0, 4], C: [6, 4], D: [6, 0]}
members:
  AB: [A, B, steel]
  BC: {nodes: [B, C], section: steel, releases: {i: [rz], j: [rz]}}
  DC: [D, C, steel]
supports: {A: pinned, D: pinned}
load_cases:
  wind: [{node: B, fx: 10}]
expect: {error: unstable}
