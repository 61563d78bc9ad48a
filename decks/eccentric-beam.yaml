# A precast beam whose two bearings, both held horizontally, are at its soffit: e below its axis.
# As it sags the soffit tries to lengthen, so the bearings push back with H, and it works as a flat arch.
title: Beam on bearings below its axis
units: {force: kN, length: m}
parameters:
  L: 12
  e: 0.45
  w: 30
  dT: 25
  E: 36e6
  A: 0.36
  I: 0.0243
  alpha: 1e-5
  f: L/(E*A) + e**2*L/(E*I)             # how far a unit H closes the bearings
  H: e*w*L**3/(12*E*I)/f
materials:
  concrete: {E: E, alpha: alpha}
sections:
  beam: {material: concrete, A: A, I: I}
nodes: {left: [0, 0], right: [L, 0]}
members:
  beam: {nodes: [left, right], section: beam, offsets: {i: [0, e], j: [0, e]}}
supports: {left: pinned, right: pinned}
load_cases:
  deck: [{member: beam, wy: -w}]
  summer: [{member: beam, temperature: dT}]
expect:
  tolerance: 1e-9
  cases:
    deck:
      reactions: {left: {fx: H, fy: w*L/2}}
      extremes: {beam: {Mz: {max: w*L**2/8 - H*e, min: -H*e}}}
    summer:
      reactions: {left: {fx: alpha*dT*L/f, fy: 0}}
