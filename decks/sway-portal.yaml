# A portal on pinned feet, free to sway. Each column is a cantilever turned upside down, whose head the beam
# restrains with 6 EI / span. With that restraint equal to (pi/3) tan(pi/3) EI / h, the frame buckles at
# k h = pi/3, so the columns' effective length is 3 h.
title: Sway portal, buckling
units: {force: kN, length: m}
parameters:
  h: 4
  span: 8
  E: 210e6
  Ic: 8091e-8
  Ib: (pi/3)*tan(pi/3) * Ic*span/(6*h)
  P: 400
materials:
  steel: {E: E}
sections:
  column: {material: steel, A: 91 cm2, I: Ic}
  beam: {material: steel, A: 53.8 cm2, I: Ib}
nodes: {A: [0, 0], B: [0, h], C: [span, h], D: [span, 0]}
members:
  left: [A, B, column]
  beam: [B, C, beam]
  right: [D, C, column]
supports: {A: pinned, D: pinned}
options: {axial: false}           # as the hand calculation assumes
load_cases:
  roof: [{node: [B, C], fy: -P}]
analyses:
  critical: {type: buckling, case: roof, modes: 2}
expect:
  tolerance: 1e-8
  analyses:
    critical:
      factors: [(pi/3)**2*E*Ic/(h**2*P)]
      effective_lengths: {left: {Lz: 3*h, Kz: 3}}
