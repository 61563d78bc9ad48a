# A buried box whose loads balance, so that it needs no support. The corner moments are by slope-deflection.
title: Box culvert without supports
units: {force: kN, length: m}
options: {mechanisms: allow}
parameters:
  b: 4
  h: 2.5
  p: 60                 # on the roof, and back up from the ground
  q: 25                 # on the walls
  M: (p*b**3 + q*h**3)/(12*(b + h))
materials:
  concrete: {E: 33 GPa}
sections:
  strip: {material: concrete, A: 0.3, I: 0.3**3/12}
nodes: {A: [0, 0], B: [0, h], C: [b, h], D: [b, 0]}
members:                # clockwise, so that local y points outward
  left: [A, B, strip]
  roof: [B, C, strip]
  right: [C, D, strip]
  floor: [D, A, strip]
load_cases:
  earth:
    - {member: [roof, floor], wy: -p, axes: local}
    - {member: [left, right], wy: -q, axes: local}
expect:
  tolerance: 1e-9
  cases:
    earth:
      end_forces: {roof: {i: {fx: q*h/2, fy: p*b/2, mz: M}}}
      extremes: {roof: {Mz: {max: p*b**2/8 - M}}}
