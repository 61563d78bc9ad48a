# A fan at the middle of a simply supported beam, run below and above the first natural frequency (7.5 Hz).
# With b = (mu w^2 / EI)^(1/4), the amplitude under the fan is F (tan(b L/2) - tanh(b L/2)) / (4 EI b^3).
title: Fan on a floor beam
units: {force: kN, length: m}
parameters:
  L: 8
  EI: 210 GPa * 8356 cm4
  mu: 190 kg/m                  # the beam and its strip of floor
  F: 1.5
  b1: (mu*(2*pi*5)**2/EI)**0.25
  b2: (mu*(2*pi*24)**2/EI)**0.25
materials:
  steel: {E: 210 GPa, density: 0}
sections:
  beam: {material: steel, A: 53.8 cm2, I: 8356 cm4}
nodes:
  A: [0, 0]
  fan: [L/2, 0]
  B: [L, 0]
members:
  left: {nodes: [A, fan], section: beam, mass: mu}
  right: {nodes: [fan, B], section: beam, mass: mu}
supports:
  A: pinned
  B: roller
load_cases:
  rotor: [{node: fan, fy: -F}]
analyses:
  speeds: {type: harmonic, case: rotor, frequencies: [5, 24], record: [fan]}
  run_up: {type: harmonic, case: rotor, frequencies: {from: 2, to: 12, step: 0.5}, damping: 2%, record: [fan]}
expect:
  analyses:
    speeds:
      amplitudes:
        fan:
          uy:
            - F*abs(tan(b1*L/2) - (exp(b1*L) - 1)/(exp(b1*L) + 1))/(4*EI*b1**3)
            - F*abs(tan(b2*L/2) - (exp(b2*L) - 1)/(exp(b2*L) + 1))/(4*EI*b2**3)
      phases: {fan: {uy: [180, 0]}}     # down with the load, then against it
    run_up:
      max_frequency: {displacements: {fan: {uy: 7.5}}}
