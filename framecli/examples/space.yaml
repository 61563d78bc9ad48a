# Solve with:  framecli solve space.yaml --summary
title: One-storey space frame
units: {force: kN, length: m}
parameters: {a: 6, b: 4, height: 3.5}

materials:
  steel: {E: 210 GPa, nu: 0.3, density: 7850 kg/m3}

sections:                           # Iz carries gravity load in a beam, and sway along x in a column
  column: {material: steel, A: 78.1 cm2, Iz: 5696 cm4, Iy: 2003 cm4, J: 59.3 cm4}
  beam: {material: steel, A: 53.8 cm2, Iz: 8356 cm4, Iy: 604 cm4, J: 20.1 cm4}

nodes:                              # three coordinates make a space frame; z is up
  A0: [0, 0, 0]
  B0: [a, 0, 0]
  C0: [a, b, 0]
  D0: [0, b, 0]
  A1: [0, 0, height]
  B1: [a, 0, height]
  C1: [a, b, height]
  D1: [0, b, height]

members:                            # to turn a section: {nodes: [A0, A1], section: column, roll: 90}
  colA: [A0, A1, column]
  colB: [B0, B1, column]
  colC: [C0, C1, column]
  colD: [D0, D1, column]
  beamAB: [A1, B1, beam]
  beamBC: [B1, C1, beam]
  beamDC: [D1, C1, beam]
  beamAD: [A1, D1, beam]

supports:
  A0: fixed
  B0: fixed
  C0: fixed
  D0: fixed

load_cases:
  dead:
    - {self_weight: 1}
    - {member: "beam*", wz: -10}
  wind:
    - {node: [A1, B1], fy: 8}

combinations:
  ULS: {dead: 1.35, wind: 1.5}
