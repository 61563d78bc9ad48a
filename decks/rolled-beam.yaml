# A section by name. The expected values use the published IPE 300 table, which has four figures.
title: Floor beam from the catalogue
units: {force: kN, length: m}
options: {shear: false}
parameters: {L: 6, w: 18, E: 210 GPa, A: 53.81 cm2, I: 8356 cm4, W: 557.1 cm3, q: w + 78.5*A}
materials:
  S275: {E: E, unit_weight: 78.5, fy: 275 MPa}
sections:
  beam: {material: S275, shape: IPE 300}
nodes: {A: [0, 0], B: [L, 0]}
members: {AB: [A, B, beam]}
supports: {A: pinned, B: roller}
load_cases:
  floor: [{self_weight: 1}, {member: AB, wy: -w}]
expect:
  tolerance: 2e-4
  cases:
    floor:
      extremes: {AB: {dy: {min: -5*q*L**4/(384*E*I)}}}
      stresses: {AB: {sigma: {max: q*L**2/(8*W), max_at: L/2, min: -q*L**2/(8*W)}}}
