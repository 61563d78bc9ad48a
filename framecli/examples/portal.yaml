# Solve with:  framecli solve portal.yaml
title: Portal frame
units: {force: kN, length: m}       # of bare numbers, and of all results
parameters: {span: 6, height: 4}    # try --set span=8

materials:
  steel: {E: 210 GPa, nu: 0.3, density: 7850 kg/m3}

sections:
  column: {material: steel, A: 78.1 cm2, I: 5696 cm4}
  beam: {material: steel, A: 53.8 cm2, I: 8356 cm4}

nodes:                              # x to the right, y up
  A: [0, 0]
  B: [0, height]
  C: [span, height]
  D: [span, 0]

members:                            # [end i, end j, section]
  AB: [A, B, column]
  BC: [B, C, beam]                  # with a hinge: {nodes: [B, C], section: beam, releases: {j: [rz]}}
  DC: [D, C, column]

supports:                           # fixed, pinned, roller, or the freedoms held: [ux, rz]
  A: fixed
  D: pinned

load_cases:                         # global axes, so downward is negative
  dead:
    - {self_weight: 1}
    - {member: BC, wy: -12}         # per length
  wind:
    - {node: B, fx: 15}

combinations:
  ULS: {dead: 1.35, wind: 1.5}
