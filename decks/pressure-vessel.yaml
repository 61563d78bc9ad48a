# Half of a vessel with hemispherical heads as thick as its drum, cut on its plane of symmetry.
# The drum would swell more than the head, so the seam carries a shear of p/(8 beta) and almost no moment.
title: Pressure vessel
type: axisymmetric
units: {force: N, length: mm}
options: {shear: false}
parameters: {R: 1000, t: 10, p: 1.5, nu: 0.3, beta: (3*(1 - nu**2)/(R*t)**2)**0.25}
materials:
  steel: {E: 210 GPa, nu: nu}
sections:
  plate: {material: steel, thickness: t}
nodes: {middle: [R, 0], seam: [R, 2000], crown: [0, 2000 + R]}
members:
  drum: [middle, seam, plate]
  head: {nodes: [seam, crown], section: plate, through: [0.8*R, 2000 + 0.6*R]}
supports: {middle: [uy, rz]}
load_cases:
  pressure: [{member: "*", wy: -p, axes: local}]   # local y points inwards
expect:
  tolerance: 1e-3       # the classical figures treat the edge of the head as a cylinder
  cases:
    pressure:
      end_forces: {drum: {j: {fx: p*R/2, fy: p/(8*beta)}}}
      extremes: {drum: {Mz: {max: p/(8*beta**2)*exp(-pi/4)/sqrt(2)}}}
