# Solve with:  framecli solve truss.yaml
title: Fink roof truss
type: plane_truss                   # every joint is a pin
units: {force: kN, length: m}
parameters: {span: 12, rise: 3}

materials:
  steel: {E: 210 GPa, density: 7850 kg/m3}

sections:                           # a bar needs only its area
  chord: {material: steel, A: 15 cm2}
  web: {material: steel, A: 6 cm2}

nodes:
  A: [0, 0]
  B: [span/3, 0]
  C: [2*span/3, 0]
  D: [span, 0]
  E: [span/4, rise/2]
  F: [span/2, rise]
  G: [3*span/4, rise/2]

members:
  top1: [A, E, chord]
  top2: [E, F, chord]
  top3: [F, G, chord]
  top4: [G, D, chord]
  tie1: [A, B, chord]
  tie2: [B, C, chord]
  tie3: [C, D, chord]
  web1: [E, B, web]
  web2: [B, F, web]
  web3: [F, C, web]
  web4: [C, G, web]

supports:
  A: pinned
  D: roller

load_cases:
  dead:
    - {self_weight: 1}
    - {node: [E, F, G], fy: -6}
  snow:
    - {member: "top*", wy: -3, axes: projected}    # per length of plan

combinations:
  ULS: {dead: 1.35, snow: 1.5}
