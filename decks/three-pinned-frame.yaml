# A pitched frame with a hinge at the ridge, under the three ways to state a load on a slope.
# It is determinate: moments about the ridge give the thrust.
title: Three-pinned frame
units: {force: kN, length: m}
parameters:
  L: 16
  h: 4                  # to the eaves
  f: 2.5                # from the eaves to the ridge
  s: sqrt((L/2)**2 + f**2)
  snow: 4.5
  suction: 2
  g: 4.2*0.16*0.72      # the glulam's weight per length
materials:
  glulam: {E: 11.5 GPa, unit_weight: 4.2}
sections:
  rib: {material: glulam, A: 0.16*0.72, I: 0.16*0.72**3/12}
nodes: {A: [0, 0], B: [0, h], C: [L/2, h + f], D: [L, h], E: [L, 0]}
members:
  leg1: [A, B, rib]
  rafter1: {nodes: [B, C], section: rib, releases: {j: [rz]}}
  rafter2: [C, D, rib]
  leg2: [D, E, rib]
supports: {A: pinned, E: pinned}
load_cases:
  own: [{self_weight: 1}]                                       # per length of member
  snow: [{member: "rafter*", wy: -snow, axes: projected}]       # per length of plan
  uplift: [{member: "rafter*", wy: suction, axes: local}]       # square to the roof
expect:
  tolerance: 1e-9
  cases:
    own:
      reactions: {A: {fx: g*s*L/(4*(h + f)), fy: g*(h + s)}}
    snow:
      reactions: {A: {fx: snow*L**2/(8*(h + f)), fy: snow*L/2}}
      end_forces: {rafter1: {i: {mz: snow*L**2*h/(8*(h + f))}, j: {mz: 0}}}
    uplift:
      reactions: {A: {fx: -suction*(L**2/8 - f**2/2)/(h + f), fy: -suction*L/2}}
