# Two equal storeys with stiff floors, whose mass is all in the floors: a shear building. The ratio of its two
# frequencies is the square of the golden ratio.
title: Two-storey shear building
units: {force: kN, length: m}
parameters:
  h: 3.2
  EI: 31e6*0.4**4/12
  k: 2*12*EI/h**3                        # of a storey
  m: 36
  golden: (1 + sqrt(5))/2
materials:
  concrete: {E: 31 GPa, density: 0}
sections:
  column: {material: concrete, A: 0.16, I: 0.4**4/12}
nodes: {A0: [0, 0], B0: [6, 0], A1: [0, h], B1: [6, h], A2: [0, 2*h], B2: [6, 2*h]}
members:
  A01: [A0, A1, column]
  B01: [B0, B1, column]
  A12: [A1, A2, column]
  B12: [B1, B2, column]
supports: {A0: fixed, B0: fixed}
constraints:
  floor: {type: rigid, nodes: [A1, B1]}
  roof: {type: rigid, nodes: [A2, B2]}
options: {axial: false}
masses: {"?[12]": m/2}
analyses:
  modes: {type: modal, modes: 2}
expect:
  tolerance: 1e-9
  analyses:
    modes:
      omegas: [sqrt(k/m)/golden, sqrt(k/m)*golden]
      mass_ratios: {x: [0.5 + 1/sqrt(5), 0.5 - 1/sqrt(5)]}
      mass_ratio_sums: {x: 1}
