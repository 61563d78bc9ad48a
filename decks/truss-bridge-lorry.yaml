# A three-axle lorry crosses the bottom chord of a Warren truss. The chord's bars stand for the stringers,
# which pass each axle to the panel points. The lines follow from the method of sections.
title: Warren truss under a lorry
type: plane_truss
units: {force: kN, length: m}
parameters:
  a: 6                  # panel
  h: 4
  d: sqrt(a**2/4 + h**2)
  s: 1.5                # between the two rear axles
materials:
  steel: {E: 210 GPa}
sections:
  bar: {material: steel, A: 45 cm2}
nodes:
  L0: [0, 0]
  L1: [a, 0]
  L2: [2*a, 0]
  L3: [3*a, 0]
  L4: [4*a, 0]
  U1: [0.5*a, h]
  U2: [1.5*a, h]
  U3: [2.5*a, h]
  U4: [3.5*a, h]
members:
  deck1: [L0, L1, bar]
  deck2: [L1, L2, bar]
  deck3: [L2, L3, bar]
  deck4: [L3, L4, bar]
  top1: [U1, U2, bar]
  top2: [U2, U3, bar]
  top3: [U3, U4, bar]
  rising1: [L0, U1, bar]
  rising2: [L1, U2, bar]
  rising3: [L2, U3, bar]
  rising4: [L3, U4, bar]
  falling1: [U1, L1, bar]
  falling2: [U2, L2, bar]
  falling3: [U3, L3, bar]
  falling4: [U4, L4, bar]
supports: {L0: pinned, L4: roller}
analyses:
  diagonal: {type: influence, path: "deck*", of: {member: falling2, component: N}, stations: 2}
  lorry: {type: moving_load, path: "deck*", axles: [[0, 60], [4, 110], [4 + s, 110]]}
expect:
  tolerance: 1e-9
  analyses:
    diagonal:
      x: [0, a, 2*a, 3*a, 4*a]
      values: [0, -d/(4*h), d/(2*h), d/(4*h), 0]
    lorry:
      max: {reactions: {L0: {fy: 110 + 110*(1 - s/(4*a)) + 60*(1 - (4 + s)/(4*a))}}}
      extremes:
        top2: {N: {max: 0, min: -(110*a + 110*(a - s/2) + 60*(a - 2))/h}}   # the middle axle at midspan
        falling2: {N: {max: (110*2*a + 110*(2*a - s) + 60*(2*a - 4 - s))/(4*a)*d/h}}
