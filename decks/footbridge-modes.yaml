# A simply supported footbridge, empty and with part of a crowd on it. One member holds every mode.
title: Footbridge frequencies
units: {force: kN, length: m}
parameters:
  L: 24
  EI: 210e6*0.0046
  m: 7.85*0.042 + 0.45                  # girders and decking, t/m
  crowded: m + 0.2*12/9.80665
materials:
  steel: {E: 210 GPa, density: 7850 kg/m3}
sections:
  girders: {material: steel, A: 0.042, I: 0.0046}
nodes: {A: [0, 0], B: [L, 0]}
members:
  span: {nodes: [A, B], section: girders, mass: 450 kg/m}
supports: {A: pinned, B: roller}
load_cases:
  crowd: [{member: span, wy: -12}]
analyses:
  empty: {type: modal, modes: 3}
  in_use: {type: modal, modes: 1, mass_from: {crowd: 0.2}}
expect:
  tolerance: 1e-7
  analyses:
    empty:
      frequencies: [pi/(2*L**2)*sqrt(EI/m), 2*pi/L**2*sqrt(EI/m)]
      mass_ratios: {y: [8/pi**2]}
    in_use: {frequencies: [pi/(2*L**2)*sqrt(EI/crowded)]}
