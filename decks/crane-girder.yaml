# A simply supported runway girder under the two wheels of a crane. The greatest moment lies under a wheel,
# when that wheel and the resultant stand equally far from midspan; the greatest sag has the wheels centred.
title: Crane girder
units: {force: kN, length: m}
parameters:
  L: 9
  a: 3                  # wheel base
  P: 140                # each wheel
  EI: 210e6*112000e-8
  c: (L - a)/2          # from a support to the nearer wheel, with the crane centred
materials:
  steel: {E: 210 GPa}
sections:
  girder: {material: steel, A: 212 cm2, I: 112000 cm4}
nodes:
  A: [0, 0]
  B: [L, 0]
members:
  girder: [A, B, girder]
supports: {A: pinned, B: roller}
analyses:
  crane: {type: moving_load, path: [girder], axles: [[0, P], [a, P]], stations: 7}
  splice:               # the shear at a bolted splice, 2 m from A
    type: influence
    path: [girder]
    of: {member: girder, at: 2, component: Vy}
expect:
  tolerance: 1e-9
  analyses:
    crane:
      max: {reactions: {A: {fy: P*(2 - a/L)}}}
      extremes:
        girder:
          Mz: {max: P*(L - a/2)**2/(2*L), max_at: L/2 - a/4, min: 0}
          dy: {min: -P*c*(3*L**2 - 4*c**2)/(24*EI), min_at: L/2}
      max_position: {extremes: {girder: {Mz: L/2 + 3*a/4}}}
      max_direction: {extremes: {girder: {Mz: forward}}}
    splice: {max: 1 - 2/L, max_at: 2, min: -2/L, min_at: 2}
