# A built-in beam whose depth doubles over a haunch at each end, as one member.
# By symmetry the end moment is the mean of the free moment, weighted by 1/I.
title: Haunched beam with built-in ends
units: {force: kN, length: m}
options: {shear: false}
parameters:
  L: 10
  a: 2                                   # length of a haunch
  P: 120
  weight: 3*a/8 + (L/2 - a)              # integral of I0/I over half the span
  lever: a**2/4 + (L**2/4 - a**2)/2      # integral of x I0/I
materials:
  concrete: {E: 33 GPa}
sections:
  deep: {material: concrete, shape: rectangle, b: 0.35, h: 1.1}
  span: {material: concrete, shape: rectangle, b: 0.35, h: 0.55}
nodes: {A: [0, 0], B: [L, 0]}
members:
  AB:
    nodes: [A, B]
    segments:
      - {length: a, section: [deep, span]}
      - {section: span}                  # takes the length that is left
      - {length: a, section: [span, deep]}
supports: {A: fixed, B: fixed}
load_cases:
  down: [{member: AB, at: 50%, fy: -P}]
combinations:
  uplift: {down: -0.25}
envelopes:
  design: [down, uplift]
expect:
  tolerance: 1e-9
  cases:
    down:
      extremes: {AB: {Mz: {min: -P/2*lever/weight, max: P*L/4 - P/2*lever/weight, max_at: L/2}}}
  envelopes:
    design:
      min: {reactions: {A: {fy: -P/8}}}
      min_case: {reactions: {A: {fy: uplift}}}
