# Solve with:  framecli solve beam.yaml --stations 5
title: Continuous beam with pattern loading
units: {force: kN, length: m}
parameters: {span: 5}

materials:
  concrete: {E: 33 GPa, nu: 0.2, unit_weight: 25}

sections:
  beam: {material: concrete, shape: rectangle, b: 300 mm, h: 500 mm}

nodes:
  A: [0, 0]
  B: [span, 0]
  C: [2*span, 0]

members:                            # one member a span: results along it are exact
  AB: [A, B, beam]
  BC: [B, C, beam]

supports:
  A: pinned
  B: roller
  C: roller

load_cases:
  dead:
    - {self_weight: 1}
    - {member: "*", wy: -15}        # a name, a list or a pattern
  left:
    - {member: AB, wy: -10}
    - {member: AB, at: 40%, fy: -30}
  right:
    - {member: BC, wy: -10}

combinations:
  ULS-left: {dead: 1.35, left: 1.5}
  ULS-right: {dead: 1.35, right: 1.5}
  ULS-both: {dead: 1.35, left: 1.5, right: 1.5}

envelopes:                          # the greatest and least of each result, and the case that gives it
  design: [ULS-left, ULS-right, ULS-both]
