# A Z has a product of inertia, so with nothing to hold it sideways a vertical load also moves it sideways.
title: Unrestrained Z purlin
units: {force: N, length: mm}
options: {shear: false}
parameters:
  L: 4000
  w: 1.2
  E: 210000
  h: 200
  b: 70
  t: 2.5
  Iz: t*h**2*(h + 6*b)/12
  Iy: 2*t*b**3/3
  Iyz: t*h*b**2/2
  D: Iy*Iz - Iyz**2
materials:
  steel: {E: E, nu: 0.3}
sections:
  zed:
    material: steel
    shape: thin_walled
    points: {top_tip: [h/2, b], top: [h/2, 0], bottom: [-h/2, 0], bottom_tip: [-h/2, -b]}
    walls: [[top_tip, top, t], [top, bottom, t], [bottom, bottom_tip, t]]
nodes: {A: [0, 0, 0], B: [L, 0, 0]}
members: {AB: [A, B, zed]}
supports: {A: [ux, uy, uz, rx], B: [uy, uz]}
load_cases:
  snow: [{member: AB, wz: -w}]
expect:
  tolerance: 1e-9
  cases:
    snow:
      extremes:
        AB:
          dy: {min: -5*w*L**4/(384*E)*Iy/D, min_at: L/2}
          dz: {max: 5*w*L**4/(384*E)*Iyz/D, max_at: L/2}
      stresses: {AB: {sigma: {max: w*L**2/8*h/2*Iy/D, max_at: L/2}}}
