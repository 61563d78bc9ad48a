# A stair stringer whose upper bearing slides along the slope, so that its reaction is square to the stringer.
title: Stair stringer on a sloping bearing
units: {force: kN, length: m}
parameters: {L: 5, slope: 32, t: slope*pi/180, w: 6, R: w*L*cos(t)/2}
materials:
  steel: {E: 210 GPa}
sections:
  channel: {material: steel, A: 32.2 cm2, I: 1910 cm4}
nodes: {foot: [0, 0], head: [L*cos(t), L*sin(t)]}
members:
  stringer: [foot, head, channel]
supports:
  foot: pinned
  head: {fix: [uy], angle: slope}       # uy in the support's own, turned axes
load_cases:
  people: [{member: stringer, wy: -w}]
expect:
  tolerance: 1e-9
  cases:
    people:
      support_reactions: {head: {fx: 0, fy: R}}
      reactions: {head: {fx: -R*sin(t), fy: R*cos(t)}, foot: {fx: R*sin(t), fy: w*L - R*cos(t)}}
      extremes: {stringer: {Mz: {max: R*L/4}, N: {min: -w*L*sin(t)}}}
