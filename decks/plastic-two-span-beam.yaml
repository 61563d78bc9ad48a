# A continuous beam with one span loaded. The first hinge forms in that span, at 7 L/16, and moves towards the
# end support as the load grows, until a second over the middle support makes a mechanism of that span alone.
title: Two-span beam with a moving hinge
units: {force: kN, length: m}
parameters: {L: 5, w: 20, b: 0.06, h: 0.2, fy: 275e3, Mp: fy*b*h**2/4}
materials:
  steel: {E: 210 GPa, nu: 0.3, fy: fy}
sections:
  bar: {material: steel, shape: rectangle, b: b, h: h}
options: {shear: false}
nodes: {A: [0, 0], B: [L, 0], C: [2*L, 0]}
members:
  AB: [A, B, bar]
  BC: [B, C, bar]
supports: {A: pinned, B: roller, C: roller}
load_cases:
  imposed: [{member: AB, wy: -w}]
analyses:
  limit: {type: plastic, case: imposed}
expect:
  tolerance: 1e-8
  analyses:
    limit:
      collapse_factor: (6 + 4*sqrt(2))*Mp/(w*L**2)
      hinges:
        - {member: AB, factor: 512*Mp/(49*w*L**2), at: 7*L/16, sign: 1, final: {at: (sqrt(2) - 1)*L}}
        - {member: AB, at: L, sign: -1}
      reactions: {C: {fy: -Mp/L}}
