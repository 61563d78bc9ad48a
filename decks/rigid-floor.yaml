# Four cantilever columns under a roof that is rigid in its plane. Wind along one side twists it.
title: Canopy with a rigid diaphragm
units: {force: kN, length: m}
parameters:
  h: 3.6
  W: 40
  k: 3*210e6*8e-5/h**3                              # sway stiffness of a column
  twist: 2*W/(4*k*(3**2 + 2**2) + 4*81e6*1.2e-4/h)  # torque over torsional stiffness
materials:
  steel: {E: 210 GPa, G: 81 GPa}
sections:
  tube: {material: steel, A: 90 cm2, Iy: 8000 cm4, Iz: 8000 cm4, J: 12000 cm4}
nodes:
  base1: [-3, -2, 0]
  base2: [3, -2, 0]
  base3: [3, 2, 0]
  base4: [-3, 2, 0]
  top1: [-3, -2, h]
  top2: [3, -2, h]
  top3: [3, 2, h]
  top4: [-3, 2, h]
members:
  C1: [base1, top1, tube]
  C2: [base2, top2, tube]
  C3: [base3, top3, tube]
  C4: [base4, top4, tube]
supports: {base1: fixed, base2: fixed, base3: fixed, base4: fixed}
constraints:
  roof: {type: diaphragm, nodes: "top*"}
load_cases:
  wind: [{node: top1, fx: W}]
expect:
  tolerance: 1e-9
  cases:
    wind:
      displacements: {top2: {ux: W/(4*k) + 2*twist, uy: 3*twist, rz: twist}}
      reactions: {base3: {fx: -W/4 + 2*k*twist}}
