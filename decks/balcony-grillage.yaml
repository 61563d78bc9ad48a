# A balcony beam, U-shaped in plan, built into a wall and loaded along its front.
# The front beam's end moment M twists the arms; it makes the two rotations at a corner agree.
title: Balcony beam in bending and torsion
type: grillage
units: {force: kN, length: m}
parameters:
  a: 1.8                # projection
  L: 4.5                # front
  w: 12
  E: 33e6
  G: E/2.4
  I: 0.3*0.45**3/12
  J: 2.38e-3
  M: (w*L**3/(24*E*I)) / (L/(2*E*I) + a/(G*J))
materials:
  concrete: {E: E, G: G}
sections:
  beam: {material: concrete, I: I, J: J}
nodes: {A: [0, 0], B: [0, a], C: [L, a], D: [L, 0]}
members:
  left: [A, B, beam]
  front: [B, C, beam]
  right: [D, C, beam]
supports: {A: fixed, D: fixed}
load_cases:
  parapet: [{member: front, wz: -w}]
expect:
  tolerance: 1e-9
  cases:
    parapet:
      displacements: {B: {uz: -w*L*a**3/(6*E*I), ry: M*a/(G*J)}}
      reactions: {A: {fz: w*L/2, mx: w*L*a/2, my: -M}}
      extremes: {front: {Mz: {max: w*L**2/8 - M, min: -M}}}
