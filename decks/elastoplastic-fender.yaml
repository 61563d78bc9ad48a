# A barge drifts into a fender that crushes at a constant force. Its kinetic energy equals the area under
# the fender's force-displacement line, which puts the peak at xp/2 + v^2 / (2 w^2 xp).
title: Barge against a crushing fender
units: {force: kN, length: m}
parameters:
  m: 400 t
  v: 0.5
  k: 8000
  Fp: 400
  xp: Fp/k
  peak: xp/2 + v**2/(2*(k/m)*xp)
materials:
  steel: {E: 210 GPa, density: 0}
sections:
  hull: {material: steel, A: 0.5, I: 1}
nodes:
  bow: [0, 0]
  stern: [-30, 0]
members:
  hull: [stern, bow, hull]
supports:
  bow: {fix: [uy], springs: {ux: {k: k, yield: Fp}}}
  stern: [uy]
masses:
  bow: {ux: m}
analyses:
  impact:
    type: time_history
    dt: 0.001
    duration: 0.85              # until the fender has all but unloaded
    initial: {velocities: {bow: {ux: v}}}
    record: [bow]
expect:
  tolerance: 1e-5
  analyses:
    impact:
      max: {displacements: {bow: {ux: peak}}}
      min: {reactions: {bow: {fx: -Fp}}}
      springs: {bow: {ux: {ductility: peak/xp, set: peak - xp}}}
