title: Shear wall with a cantilever beam framing into its side
# In a plane frame a shell is a wall that is loaded in its own plane.
units: {force: kN, length: m}
parameters: {b: 3, H: 12, t: 0.25, arm: 2.5, P: 80, wind: 20}
materials:
  concrete: {E: 33 GPa, nu: 0.2}
sections:
  beam: {material: concrete, shape: rectangle, b: t, h: 0.6}
nodes:
  A: [0, 0]
  B: [b, 0]
  C: [b, H]
  D: [0, H]
  joint: [b, 9]
  tip: [b + arm, 9]
  left: [0, 4.5]    # for the wall's forces, well clear of its base and of the joint
  right: [b, 4.5]
members:
  cantilever: [joint, tip, beam]
shells:
  wall: {corners: [A, B, C, D], material: concrete, thickness: t, mesh: [12, 48], edges: [fixed, free, free, free]}
load_cases:
  hoist: [{node: tip, fy: -P}]
  wind: [{shell: wall, edge: 4, qx: wind}]   # per length, on the edge from D to A
expect:
  tolerance: 1e-2   # statics, and plane sections
  cases:
    hoist:
      end_forces: {cantilever: {i: {mz: P*arm}}}
      shells:
        wall:
          edges: {1: {fy: P, mz: P*(arm + b/2)}}
          nodes:
            left: {Ny: -P/b + 6*P*(arm + b/2)/b**2}
            right: {Ny: -P/b - 6*P*(arm + b/2)/b**2}
    wind:
      shells: {wall: {edges: {1: {fx: -wind*H, mz: wind*H**2/2}}}}
