# The same column with four pairs of end conditions, one member each. A case loads one column at a time.
title: Euler's columns
units: {force: kN, length: m}
parameters: {L: 5, E: 210e6, I: 2003e-8, P: 100, unit: E*I/(L**2*P)}
materials:
  steel: {E: E}
sections:
  column: {material: steel, A: 78.1 cm2, I: I}
nodes: {A1: [0, 0], B1: [0, L], A2: [2, 0], B2: [2, L], A3: [4, 0], B3: [4, L], A4: [6, 0], B4: [6, L]}
members:
  flagpole: [A1, B1, column]
  pinned: [A2, B2, column]
  propped: [A3, B3, column]
  clamped: [A4, B4, column]
supports: {A1: fixed, A2: pinned, B2: [ux], A3: fixed, B3: [ux], A4: fixed, B4: [ux, rz]}
load_cases:
  P1: [{node: B1, fy: -P}]
  P2: [{node: B2, fy: -P}]
  P3: [{node: B3, fy: -P}]
  P4: [{node: B4, fy: -P}]
analyses:
  flagpole: {type: buckling, case: P1}
  pinned: {type: buckling, case: P2, modes: 3}
  propped: {type: buckling, case: P3}
  clamped: {type: buckling, case: P4}     # no node moves: the column buckles between them
expect:
  tolerance: 1e-8
  analyses:
    flagpole: {factors: [pi**2/4*unit]}
    pinned: {factors: [pi**2*unit, 4*pi**2*unit, 9*pi**2*unit]}
    propped: {factors: [4.493409457909**2*unit]}        # the first root of tan x = x
    clamped: {factors: [4*pi**2*unit], effective_lengths: {clamped: {Kz: 0.5}}}
