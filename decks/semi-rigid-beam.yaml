# A floor beam bolted to stiff columns through end plates of rotational stiffness k.
# Its end moment is the fixed-end moment over 1 + 2EI/(kL).
title: Beam with semi-rigid connections
units: {force: kN, length: m}
parameters:
  L: 7.5
  w: 28
  k: 18000
  EI: 210e6*16270e-8
  M: w*L**2/12/(1 + 2*EI/(k*L))
materials:
  steel: {E: 210 GPa}
sections:
  beam: {material: steel, A: 72.7 cm2, I: 16270 cm4}
nodes: {A: [0, 0], B: [L, 0]}
members:
  AB: {nodes: [A, B], section: beam, springs: {i: {rz: k}, j: {rz: k}}}
supports: {A: fixed, B: fixed}
load_cases:
  floor: [{member: AB, wy: -w}]
expect:
  tolerance: 1e-9
  cases:
    floor:
      end_forces: {AB: {i: {fy: w*L/2, mz: M}}}
      end_displacements: {AB: {i: {rz: -M/k}, j: {rz: M/k}}}    # how far each connection opens
      extremes: {AB: {dy: {min: -5*w*L**4/(384*EI) + M*L**2/(8*EI), min_at: L/2}}}
