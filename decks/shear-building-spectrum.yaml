# Two equal storeys with rigid floors, on the plateau of a design spectrum. The modes carry
# (5 + 2 sqrt 5)/10 and (5 - 2 sqrt 5)/10 of the mass, so their SRSS is sqrt(0.9) of the whole.
title: Two-storey shear building under a design spectrum
units: {force: kN, length: m}
parameters:
  H: 3.2
  m: 20 t
  Sa: 0.6*9.80665
materials:
  concrete: {E: 30 GPa, density: 0}
sections:
  columns: {material: concrete, A: 0.64, I: 0.0018}       # a storey's columns as one
nodes:
  ground: [0, 0]
  first: [0, H]
  roof: [0, 2*H]
members:
  lower: [ground, first, columns]
  upper: [first, roof, columns]
supports:
  ground: fixed
  first: [rz]                   # the floors keep the joints from turning
  roof: [rz]
masses:
  first: {ux: m}
  roof: {ux: m}
analyses:
  modes: {type: modal, modes: 2}
  quake:
    type: spectrum
    modal: modes
    direction: x
    unit: g
    spectrum: [[0, 0.24], [0.1, 0.6], [0.5, 0.6], [1, 0.3], [2, 0.15], [4, 0.04]]
    combine: srss
expect:
  tolerance: 1e-9
  analyses:
    quake:
      base_shear: sqrt(0.9)*2*m*Sa
      reactions: {ground: {fx: sqrt(0.9)*2*m*Sa, mz: sqrt(0.9)*m*Sa*H}}
      end_forces: {upper: {i: {fy: sqrt(1.4)*m*Sa}}}
