# Three equal legs at 120 degrees, lifting a load that is also pulled sideways. Statics gives the forces.
title: Lifting tripod
type: space_truss
units: {force: kN, length: m}
parameters: {r: 1.5, h: 4, l: sqrt(r**2 + h**2), P: 30, Q: 3, EA: 70e6*8e-4}
materials:
  aluminium: {E: 70 GPa}
sections:
  tube: {material: aluminium, A: 8 cm2}
nodes:
  top: [0, 0, h]
  A: [r, 0, 0]
  B: [-r/2, r*sqrt(3)/2, 0]
  C: [-r/2, -r*sqrt(3)/2, 0]
members:
  legA: [A, top, tube]
  legB: [B, top, tube]
  legC: [C, top, tube]
supports: {A: pinned, B: pinned, C: pinned}
load_cases:
  lift: [{node: top, fz: -P}]
  pull: [{node: top, fx: Q}]
expect:
  tolerance: 1e-9
  cases:
    lift:
      displacements: {top: {ux: 0, uy: 0, uz: -P*l**3/(3*h**2*EA)}}
      reactions: {A: {fx: -P*r/(3*h), fz: P/3}}
      end_forces: {legB: {j: {fx: -P*l/(3*h)}}}
    pull:
      displacements: {top: {ux: 2*Q*l**3/(3*r**2*EA)}}
      end_forces: {legA: {j: {fx: -2*Q*l/(3*r)}}, legB: {j: {fx: Q*l/(3*r)}}}
