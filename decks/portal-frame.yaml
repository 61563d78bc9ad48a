# A two-pinned portal under gravity and wind, with nested combinations.
# By the force method, with the thrust H as the redundant and axial strain included.
title: Two-pinned portal frame
units: {force: kN, length: m}
parameters:
  L: 8
  h: 4.5
  g: 14                 # dead load on the beam
  q: 9                  # imposed load
  W: 20                 # wind, shared between the eaves
  E: 210e6
  Ab: 84.5e-4
  Ib: 23130e-8
  Ac: 106e-4
  Ic: 11260e-8
  H: (h*L**3/(12*Ib)) / (2*h**3/(3*Ic) + h**2*L/Ib + L/Ab)    # thrust for a unit load per length
materials:
  steel: {E: E}
sections:
  beam: {material: steel, A: Ab, I: Ib}
  column: {material: steel, A: Ac, I: Ic}
nodes: {A: [0, 0], B: [0, h], C: [L, h], D: [L, 0]}
members:
  AB: [A, B, column]
  BC: [B, C, beam]
  DC: [D, C, column]
supports: {A: pinned, D: pinned}
load_cases:
  dead: [{member: BC, wy: -g}]
  imposed: [{member: BC, wy: -q}]
  wind: [{node: [B, C], fx: W/2}]
combinations:
  gravity: {dead: 1.35, imposed: 1.5}
  ULS: {gravity: 1, wind: 0.9}
expect:
  tolerance: 1e-9
  cases:
    dead:
      reactions: {A: {fx: g*H, fy: g*L/2}}
      extremes: {BC: {Mz: {max: g*L**2/8 - g*H*h, max_at: L/2, min: -g*H*h}}}
    wind:
      displacements: {B: {ux: W*h**3/(6*E*Ic) + W*h**2*L/(12*E*Ib) + 2*W*h**3/(L**2*E*Ac)}}
      reactions: {A: {fx: -W/2, fy: -W*h/L}}
    ULS:
      reactions: {D: {fx: -(1.35*g + 1.5*q)*H - 0.9*W/2, fy: (1.35*g + 1.5*q)*L/2 + 0.9*W*h/L}}
