# The left half of the frame in portal-frame.yaml. Any load is a symmetric part plus an antisymmetric one,
# and each needs its own support on the axis, so the half is drawn twice. The answers are the whole frame's.
title: Half models of a symmetric portal
units: {force: kN, length: m}
parameters:
  L: 8
  h: 4.5
  g: 14
  W: 20
  E: 210e6
  Ab: 84.5e-4
  Ib: 23130e-8
  Ac: 106e-4
  Ic: 11260e-8
  H: (h*L**3/(12*Ib)) / (2*h**3/(3*Ic) + h**2*L/Ib + L/Ab)
materials:
  steel: {E: E}
sections:
  beam: {material: steel, A: Ab, I: Ib}
  column: {material: steel, A: Ac, I: Ic}
nodes:
  A: [0, 0]
  B: [0, h]
  M: [L/2, h]
  A2: [L, 0]
  B2: [L, h]
  M2: [1.5*L, h]
members:
  AB: [A, B, column]
  BM: [B, M, beam]
  AB2: [A2, B2, column]
  BM2: [B2, M2, beam]
supports:
  A: pinned
  M: [ux, rz]           # symmetry: the axis neither sways nor turns
  A2: pinned
  M2: [uy]              # antisymmetry: it does not deflect
load_cases:
  dead: [{member: BM, wy: -g}]
  wind: [{node: B2, fx: W/2}]
expect:
  tolerance: 1e-9
  cases:
    dead:
      reactions: {A: {fx: g*H, fy: g*L/2}, M: {mz: g*L**2/8 - g*H*h}}
    wind:
      displacements: {B2: {ux: W*h**3/(6*E*Ic) + W*h**2*L/(12*E*Ib) + 2*W*h**3/(L**2*E*Ac)}}
      reactions: {A2: {fy: -W*h/L}}
