# Solve with:  framecli solve grillage.yaml
title: Two girders and a cross beam
type: grillage                      # lies in the x-y plane, loaded along z, which is up
units: {force: kN, length: m}
parameters: {span: 12, spacing: 3}

materials:
  concrete: {E: 34 GPa, nu: 0.2, unit_weight: 25}    # torsion needs nu or G

sections:                           # I is for vertical bending, J for torsion
  girder: {material: concrete, A: 0.36, I: 0.0243, J: 0.0138}
  cross: {material: concrete, A: 0.18, I: 0.0054, J: 0.0037}

nodes:
  A1: [0, 0]
  A2: [span/2, 0]
  A3: [span, 0]
  B1: [0, spacing]
  B2: [span/2, spacing]
  B3: [span, spacing]

members:
  A12: [A1, A2, girder]
  A23: [A2, A3, girder]
  B12: [B1, B2, girder]
  B23: [B2, B3, girder]
  cross: [A2, B2, cross]

supports:                           # held vertically and against twist
  A1: [uz, rx]
  A3: [uz, rx]
  B1: [uz, rx]
  B3: [uz, rx]

load_cases:
  dead:
    - {self_weight: 1}
  wheel:
    - {member: cross, at: 0.5, fz: -150}
