# A portal with a stiff roof, hit by a pressure wave shaped as half a sine. The pulse lasts a quarter of
# the period, so the sway peaks after it has passed, at 4/3 cos(pi/4) of the static sway.
title: Portal under a half-sine pulse
units: {force: kN, length: m}
parameters:
  H: 4
  EI: 210 GPa * 5696 cm4
  k: 2*3*EI/H**3                # two columns, fixed at the foot and pinned to the roof
  T: 0.5
  F: 40
materials:
  steel: {E: 210 GPa, density: 0}
sections:
  column: {material: steel, A: 78.1 cm2, I: 5696 cm4}
nodes:
  A: [0, 0]
  B: [0, H]
  C: [8, H]
  D: [8, 0]
members:
  AB: [A, B, column]
  DC: [D, C, column]
supports:
  A: fixed
  D: fixed
constraints:
  roof: {type: equal, nodes: [B, C], dofs: [ux]}
masses:
  B: {ux: k*(T/(2*pi))**2}
load_cases:
  wave: [{node: B, fx: F}]
analyses:
  pulse:
    type: time_history
    dt: 0.0025
    duration: 1
    loads: [{case: wave, function: half-sine-pulse.csv}]
    record: [B]
expect:
  tolerance: 5e-4               # the table is 50 chords of the sine
  analyses:
    pulse:
      max:
        displacements: {B: {ux: 4/3*cos(pi/4)*F/k}}
        reactions: {A: {mz: 4/3*cos(pi/4)*F*H/2}}
      max_time: {displacements: {B: {ux: 3*T/8}}}
