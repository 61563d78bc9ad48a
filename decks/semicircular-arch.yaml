# A two-pinned semicircular arch, as one curved member, under snow.
# With bending alone the thrust is 4wR/(3 pi); `axial: false` makes that exact.
title: Semicircular arch under snow
units: {force: kN, length: m}
parameters: {R: 6, w: 8, H: 4*w*R/(3*pi)}
materials:
  glulam: {E: 12 GPa}
sections:
  rib: {material: glulam, A: 0.16*0.54, I: 0.16*0.54**3/12}
nodes:
  left: [-R, 0]
  right: [R, 0]
members:
  arch: {nodes: [left, right], section: rib, through: [0, R], axial: false}
supports: {left: pinned, right: pinned}
load_cases:
  snow: [{member: arch, wy: -w, axes: projected}]    # per metre of span
expect:
  tolerance: 1e-9
  cases:
    snow:
      reactions: {left: {fx: H, fy: w*R}}
      extremes:
        arch:
          # At height y the moment is w y^2/2 - H y.
          Mz: {max: w*R**2/2 - H*R, max_at: pi*R/2, min: -H**2/(2*w), min_at: R*asin(H/(w*R))}
