# A concrete dome on bearings that push along its meridian, so that it carries its loads almost without bending.
# Fix the springing instead to see the edge moments. Expected values: membrane theory, which leaves out
# that bending.
title: Spherical dome
type: axisymmetric
units: {force: kN, length: m}
parameters:
  R: 30
  t: 0.08
  slope: 35             # degrees, at the springing
  a: slope*pi/180
  g: 25*t               # weight per area
  snow: 0.8             # per area of plan
materials:
  concrete: {E: 31 GPa, nu: 0.2, unit_weight: 25}
sections:
  shell: {material: concrete, thickness: t}
nodes:
  crown: [0, R]
  springing: [R*sin(a), R*cos(a)]
members:
  dome: {nodes: [crown, springing], section: shell, through: [R*sin(a/2), R*cos(a/2)]}
supports:
  springing: {fix: [ux], angle: -slope}
load_cases:
  own: [{self_weight: 1}]
  snow: [{member: dome, wy: -snow, axes: projected}]
combinations:
  ULS: {own: 1.35, snow: 1.5}
expect:
  tolerance: 3e-3
  cases:
    own:
      support_reactions: {springing: {fx: -g*R/(1 + cos(a))}}
      extremes: {dome: {N: {min: -g*R/(1 + cos(a)), max: -g*R/2}, Nh: {min: -g*R/2}}}
    snow:
      extremes: {dome: {N: {min: -snow*R/2, max: -snow*R/2}, Nh: {min: -snow*R/2}}}
