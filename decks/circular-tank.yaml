# An open concrete tank, built in to a rigid base. The wall is drawn upwards, so its left side is the inside.
# Expected values: thin-shell theory for a wall that is tall beside its edge layer, 1/beta.
title: Circular water tank
type: axisymmetric
units: {force: kN, length: m}
options: {shear: false}
parameters:
  R: 6                  # to the middle of the wall
  H: 12
  t: 0.25
  water: 9.81
  E: 31e6
  nu: 0.2
  alpha: 1e-5
  dT: 15                # the inside face is this much warmer
  beta: (3*(1 - nu**2)/(R*t)**2)**0.25
materials:
  concrete: {E: E, nu: nu, alpha: alpha, unit_weight: 25}
sections:
  wall: {material: concrete, thickness: t}
nodes: {base: [R, 0], top: [R, H]}
members:
  wall: [base, top, wall]
supports: {base: fixed}
load_cases:
  own: [{self_weight: 1}]
  full: [{member: wall, fluid: water, level: H, side: left}]
  winter: [{member: wall, gradient_y: dT/t}]
combinations:
  summer_service: {own: 1, full: 1}
  winter_service: {own: 1, full: 1, winter: 1}
envelopes:
  service: [summer_service, winter_service]
expect:
  tolerance: 1e-4       # what reaches the base from the free top is 1e-5 of it
  cases:
    own:
      reactions: {base: {fy: 25*t*H}}
    full:
      reactions: {base: {fx: -water*(2*beta*H - 1)/(2*beta**2), mz: water*(beta*H - 1)/(2*beta**3)}}
    winter:
      end_forces: {wall: {i: {mz: -E*alpha*dT*t**2/(12*(1 - nu))}}}
      stresses: {wall: {sigma_h: {max: E*alpha*dT/(2*(1 - nu))*(1 - nu + sqrt((1 - nu**2)/3)), max_at: H}}}
