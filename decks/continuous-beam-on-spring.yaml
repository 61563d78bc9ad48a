# A deep two-span beam whose middle support is an elastomeric bearing. A shear area makes it a Timoshenko beam.
# Take the bearing away: its force is the gap that opens there, over the flexibility of beam and bearing.
title: Continuous Timoshenko beam on an elastic support
units: {force: kN, length: m}
parameters:
  L: 8                  # each span
  b: 0.5
  d: 1.6
  k: 4e5
  w: 120
  dT: 15                # the top is this much warmer than the soffit
  drop: 0.01
  E: 34e6
  G: E/2.4
  alpha: 1e-5
  EI: E*b*d**3/12
  GAs: G*b*d*5/6
  f: L**3/(6*EI) + L/(2*GAs) + 1/k
  R: (5*w*L**4/(24*EI) + w*L**2/(2*GAs))/f
  Rsun: -alpha*dT/d*L**2/2/f
materials:
  concrete: {E: E, G: G, alpha: alpha}
sections:
  girder: {material: concrete, A: b*d, I: b*d**3/12, As: b*d*5/6}
nodes: {A: [0, 0], B: [L, 0], C: [2*L, 0]}
members:
  AB: [A, B, girder]
  BC: [B, C, girder]
supports:
  A: pinned
  B: {springs: {uy: k}}
  C: roller
load_cases:
  traffic: [{member: "*", wy: -w}]
  sun: [{member: "*", temperature: dT/2, gradient_y: dT/d}]
  settlement: [{support: B, uy: -drop}]       # of the bearing's base
combinations:
  service: {traffic: 1, sun: 0.6, settlement: 1}
expect:
  tolerance: 1e-9
  cases:
    traffic:
      displacements: {B: {uy: -R/k}}
      reactions: {A: {fy: w*L - R/2}, B: {fy: R}}
      extremes: {AB: {Mz: {max: (w*L - R/2)**2/(2*w), max_at: L - R/(2*w)}}}
    sun:
      displacements: {C: {ux: alpha*dT*L}}
      reactions: {B: {fy: Rsun}}
      end_forces: {AB: {j: {mz: -Rsun*L/2}}}
    settlement:
      reactions: {B: {fy: -drop/f}}
    service:
      reactions: {B: {fy: R + 0.6*Rsun - drop/f}}
