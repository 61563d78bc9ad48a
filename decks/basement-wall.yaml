# A one-metre strip of wall, fixed at its base and propped by the ground floor, under each kind of span load.
# The prop force is the free cantilever's tip deflection times 3EI/h^3.
title: Propped basement wall
units: {force: kN, length: m}
parameters:
  h: 3.6
  earth: 32             # pressure at the base
  water: 15
  d: 1.5                # depth of water
  F: 25                 # a strut's force
  C: 12                 # a bracket's couple
  a: 0.75*h             # where both act
materials:
  concrete: {E: 31 GPa}
sections:
  strip: {material: concrete, A: 0.3, I: 0.3**3/12}
nodes: {base: [0, 0], floor: [0, h]}
members:
  wall: [base, floor, strip]
supports: {base: fixed, floor: [ux]}
load_cases:
  earth: [{member: wall, wx: [earth, 0]}]
  water: [{member: wall, wx: [water, 0], to: d}]
  strut: [{member: wall, at: 75%, fx: -F}]
  bracket: [{member: wall, at: a, mz: -C}]
expect:
  tolerance: 1e-9
  cases:
    earth:
      reactions: {floor: {fx: -earth*h/10}, base: {mz: earth*h**2/15}}
      extremes: {wall: {Mz: {max: earth*h**2/(15*sqrt(5)), max_at: h*(1 - 1/sqrt(5))}}}
    water:
      reactions: {floor: {fx: -water*d**3*(5*h - d)/(40*h**3)}}
    strut:
      reactions: {floor: {fx: F*a**2*(3*h - a)/(2*h**3)}}
    bracket:
      reactions: {floor: {fx: -3*C*a*(2*h - a)/(2*h**3)}}
