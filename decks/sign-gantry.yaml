# A post and an arm carry a road sign. Wind bends both and twists the post; the deflections are by virtual work.
# Unrolled, a post's strong axis (Iz) would resist sway along x; `roll: 90` turns it to face the wind.
title: Cantilever sign gantry
units: {force: kN, length: m}
parameters:
  h: 6.5
  a: 5
  P: 4                  # the sign's weight
  W: 7                  # wind on it
  E: 210e6
  G: 81e6
  Ap: 115e-4
  strong: 24000e-8
  weak: 8200e-8
  Jp: 19500e-8
  Ia: 4470e-8
materials:
  steel: {E: E, G: G}
sections:
  post: {material: steel, A: Ap, Iz: strong, Iy: weak, J: Jp}
  arm: {material: steel, A: 75 cm2, Iz: Ia, Iy: Ia, J: 7030 cm4}
nodes: {base: [0, 0, 0], knee: [0, 0, h], tip: [a, 0, h]}
members:
  post: {nodes: [base, knee], section: post, roll: 90}
  arm: [knee, tip, arm]
supports: {base: fixed}
load_cases:
  weight: [{node: tip, fz: -P}]
  wind: [{node: tip, fy: W}]
expect:
  tolerance: 1e-9
  cases:
    weight:
      displacements: {tip: {uz: -P*(a**3/(3*E*Ia) + a**2*h/(E*weak) + h/(E*Ap))}}
    wind:
      displacements: {tip: {uy: W*(a**3/(3*E*Ia) + h**3/(3*E*strong) + a**2*h/(G*Jp))}}
      reactions: {base: {fy: -W, mx: W*h, mz: -W*a}}
