# Three rods hang a load from a ceiling. The middle one yields first; the outer two take the rest until they
# yield as well. Their capacity comes from the shape and fy.
title: Three-bar hanger loaded to collapse
type: plane_truss
units: {force: kN, length: m}
parameters:
  h: 2
  b: 1.5
  d: 0.02
  fy: 355e3
  E: 210e6
  P: 100
  c: h/sqrt(h**2 + b**2)      # cosine of the outer rods' slope
  Np: fy*pi*d**2/4
materials:
  steel: {E: E, nu: 0.3, fy: fy}
sections:
  rod: {material: steel, shape: circle, d: d}
nodes: {L: [-b, h], M: [0, h], R: [b, h], O: [0, 0]}
members:
  left: [L, O, rod]
  middle: [M, O, rod]
  right: [R, O, rod]
supports: {L: pinned, M: pinned, R: pinned}
load_cases:
  hook: [{node: O, fy: -P}]
analyses:
  limit: {type: plastic, case: hook}
expect:
  tolerance: 1e-9
  analyses:
    limit:
      collapse_factor: Np*(1 + 2*c)/P
      hinges:
        - {member: middle, factor: Np*(1 + 2*c**3)/P, sign: 1, deformation: fy*h/E*(1/c**2 - 1)}
        - {member: left, factor: Np*(1 + 2*c)/P}
        - {member: right, factor: Np*(1 + 2*c)/P}
      curve: {node: O, displacements: [0, -fy*h/E, -fy*h/(E*c**2)]}
