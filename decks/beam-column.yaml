# A pinned wall column under roof load and wind. The axial force magnifies the moment of w L^2 / 8.
title: Wall column in second order
units: {force: kN, length: m}
parameters:
  L: 7
  E: 210e6
  I: 2492e-8
  P: 1.35*300
  w: 1.5*2.4
  k: sqrt(P/(E*I))
  M: w/k**2*(1/cos(k*L/2) - 1)
materials:
  steel: {E: E}
sections:
  column: {material: steel, A: 54.3 cm2, I: I}
nodes: {foot: [0, 0], head: [0, L]}
members:
  column: [foot, head, column]
supports: {foot: pinned, head: [ux]}
load_cases:
  roof: [{node: head, fy: -300}]
  wind: [{member: column, wx: 2.4}]
combinations:
  ULS: {roof: 1.35, wind: 1.5}
analyses:
  magnified: {type: second_order, case: ULS}    # factored first: second-order results do not add
  critical: {type: buckling, case: ULS}
expect:
  tolerance: 1e-8
  analyses:
    magnified:
      extremes: {column: {Mz: {max: M, max_at: L/2}, dy: {min: -(M - w*L**2/8)/P}}}
    critical: {factors: [pi**2*E*I/(L**2*P)]}
