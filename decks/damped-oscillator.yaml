# A water tank on a light shaft: one mass on one spring. It is pushed, struck and driven, with damping
# from none to critical. Every expected value is the oscillator's closed form.
title: Elevated tank as a damped oscillator
units: {force: kN, length: m}
parameters:
  H: 12
  m: 60 t
  T: 0.8                        # the period, to which the shaft is sized
  w: 2*pi/T
  k: m*w**2
  F: 50
  v: 0.2
  zeta: 0.05
materials:
  concrete: {E: 30 GPa, density: 0}
sections:
  shaft: {material: concrete, A: 1.2, I: k*H**3/(3*30e6)}
nodes:
  base: [0, 0]
  tank: [0, H]
members:
  shaft: [base, tank, shaft]
supports:
  base: fixed
masses:
  tank: {ux: m}
load_cases:
  push: [{node: tank, fx: F}]
analyses:
  sudden:                       # the load arrives at once and stays
    type: time_history
    dt: T/(100*sqrt(1 - zeta**2))
    duration: 3
    damping: zeta
    loads: [{case: push, function: [[0, 1], [3, 1]]}]
    record: [tank]
  critical:                     # struck, it creeps back without swinging
    type: time_history
    dt: 1/(20*w)
    duration: 2
    damping: 1
    initial: {velocities: {tank: {ux: v}}}
  resonant:                     # a square wave in time with the tank: each reversal adds 2 F/k to the swing
    type: time_history
    dt: T/40
    duration: 5*T
    loads: [{case: push, function: [[0, 1], [T/2, 1], [T/2, -1], [T, -1]], repeat: true}]
  steady: {type: harmonic, case: push, frequencies: [0, 1/T, 2/T], damping: zeta}
expect:
  tolerance: 1e-9
  analyses:
    sudden:
      max: {displacements: {tank: {ux: F/k*(1 + exp(-pi*zeta/sqrt(1 - zeta**2)))}}}
      max_time: {displacements: {tank: {ux: T/(2*sqrt(1 - zeta**2))}}}
    critical:
      max: {displacements: {tank: {ux: v/(w*exp(1))}}}
      max_time: {displacements: {tank: {ux: 1/w}}}
      min: {displacements: {tank: {ux: 0}}}
    resonant:
      min: {displacements: {tank: {ux: -20*F/k}}, reactions: {base: {mz: -20*F*H}}}
    steady:
      amplitudes: {tank: {ux: [F/k, F/k/(2*zeta), F/k/sqrt(9 + 16*zeta**2)]}}
      phases: {tank: {ux: [0, 90]}}
