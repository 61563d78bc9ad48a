# The moment is greatest at the base, but the stress peaks where the diameter is 1.5 times that of the top.
title: Conical timber mast
units: {force: kN, length: m}
parameters: {H: 9, P: 2, top: 0.12}
materials:
  timber: {E: 11 GPa, G: 0.69 GPa}
sections:
  butt: {material: timber, shape: circle, d: 2.5*top}
  tip: {material: timber, shape: circle, d: top}
nodes: {A: [0, 0, 0], B: [0, 0, H]}
members: {mast: {nodes: [A, B], section: [butt, tip]}}
supports: {A: fixed}
load_cases:
  cable: [{node: B, fx: 0.6*P, fy: 0.8*P}]
expect:
  tolerance: 1e-8
  cases:
    cable:
      stresses: {mast: {sigma: {max: 32*P*(H/3)/(pi*(1.5*top)**3), max_at: 2*H/3}}}
