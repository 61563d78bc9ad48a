# A four-panel footbridge truss. Forces come from the method of sections, and the deflection from virtual work.
title: Pratt truss
type: plane_truss
units: {force: kN, length: m}
parameters:
  a: 4                  # panel
  h: 3
  d: sqrt(a**2 + h**2)
  P: 60
  EA: 210e6*20e-4
  short: 0.005          # a bottom chord bar, made too short to camber the truss
materials:
  steel: {E: 210 GPa}
sections:
  bar: {material: steel, A: 20 cm2}
nodes:
  L0: [0, 0]
  L1: [a, 0]
  L2: [2*a, 0]
  L3: [3*a, 0]
  L4: [4*a, 0]
  U1: [a, h]
  U2: [2*a, h]
  U3: [3*a, h]
members:
  bottom1: [L0, L1, bar]
  bottom2: [L1, L2, bar]
  bottom3: [L2, L3, bar]
  bottom4: [L3, L4, bar]
  top1: [U1, U2, bar]
  top2: [U2, U3, bar]
  end1: [L0, U1, bar]
  end2: [L4, U3, bar]
  post1: [L1, U1, bar]
  post2: [L2, U2, bar]
  post3: [L3, U3, bar]
  diagonal1: [U1, L2, bar]
  diagonal2: [U3, L2, bar]
supports: {L0: pinned, L4: roller}
load_cases:
  deck: [{node: [L1, L2, L3], fy: -P}]
  camber: [{member: [bottom2, bottom3], elongation: -short}]
expect:
  tolerance: 1e-9
  summary: {indeterminacy: 0}
  cases:
    deck:
      displacements: {L2: {uy: -P*(7*a**3 + 2*d**3)/(h**2*EA)}}
      end_forces:                       # fx at end j is the tension
        top1: {j: {fx: -2*P*a/h}}
        bottom2: {j: {fx: 1.5*P*a/h}}
        diagonal1: {j: {fx: 0.5*P*d/h}}
        post2: {j: {fx: 0}}
    camber:                             # a determinate truss moves, and takes no force
      displacements: {L2: {uy: short*a/h}}
      end_forces: {bottom2: {j: {fx: 0}}}
