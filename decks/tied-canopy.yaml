# A canopy beam built into a wall and hung from a rod: a truss member among frame members.
# The rod's force T makes its stretch agree with the movement of the beam's tip.
title: Canopy beam hung from a rod
units: {force: kN, length: m}
parameters:
  L: 4
  h: 2
  l: sqrt(L**2 + h**2)
  w: 5
  E: 210e6
  A: 28.5e-4
  I: 1943e-8
  Ar: pi*0.02**2/4
  T: (w*L**4/(8*E*I))*(h/l) / ((h/l)**2*L**3/(3*E*I) + (L/l)**2*L/(E*A) + l/(E*Ar))
materials:
  steel: {E: E}
sections:
  beam: {material: steel, A: A, I: I}
  rod: {material: steel, A: Ar}
nodes: {wall: [0, 0], tip: [L, 0], anchor: [0, h]}
members:
  beam: [wall, tip, beam]
  rod: {nodes: [anchor, tip], section: rod, type: truss}
supports: {wall: fixed, anchor: pinned}
load_cases:
  snow: [{member: beam, wy: -w}]
expect:
  tolerance: 1e-9
  cases:
    snow:
      displacements: {anchor: {rz: null}}       # only a bar meets it, so it has no rotation to speak of
      end_forces: {rod: {j: {fx: T}}}
      reactions: {wall: {mz: w*L**2/2 - T*h*L/l}}
