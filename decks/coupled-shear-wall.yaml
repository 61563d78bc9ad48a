# Two walls joined by a lintel at each of two floors, as an equivalent frame: the walls are columns on their
# centre lines, each lintel is rigid inside the walls, and everything deforms in shear.
#
# The load is antisymmetric, so each lintel has no moment at mid-span. Cut them there and let X1 and X2 be
# their shears: closing the cuts gives two equations, f X = d.
title: Coupled shear wall
units: {force: kN, length: m}
parameters:
  h: 3.2                # storey
  w: 3                  # length of each wall
  c: 1.6                # opening
  t: 0.25
  depth: 0.7            # of the lintels
  P: 400                # at each floor
  E: 31e6
  G: E/2.4
  Aw: t*w
  Iw: t*w**3/12
  Al: t*depth
  Il: t*depth**3/12
  a: (w + c)/2          # from a wall's axis to the cut
  lintel: (c/2)**3/(3*E*Il) + (c/2)/(G*Al*5/6)
  storey: a**2*h/(E*Iw) + h/(E*Aw)
  d1: a*P*h**2/(E*Iw)
  d2: 1.25*d1
  det: (lintel + storey)*(lintel + 2*storey) - storey**2
  X1: (d1*(lintel + 2*storey) - d2*storey)/det
  X2: (d2*(lintel + storey) - d1*storey)/det
materials:
  concrete: {E: E, G: G}
sections:
  wall: {material: concrete, A: Aw, I: Iw, As: Aw*5/6}
  lintel: {material: concrete, A: Al, I: Il, As: Al*5/6}
nodes:
  L0: [0, 0]
  L1: [0, h]
  L2: [0, 2*h]
  R0: [2*a, 0]
  R1: [2*a, h]
  R2: [2*a, 2*h]
members:
  left1: [L0, L1, wall]
  left2: [L1, L2, wall]
  right1: [R0, R1, wall]
  right2: [R1, R2, wall]
  lintel1: {nodes: [L1, R1], section: lintel, rigid_ends: {i: w/2, j: w/2}}
  lintel2: {nodes: [L2, R2], section: lintel, rigid_ends: {i: w/2, j: w/2}}
supports: {L0: fixed, R0: fixed}
load_cases:
  wind: [{node: [L1, R1, L2, R2], fx: P/2}]
expect:
  tolerance: 1e-9
  cases:
    wind:
      displacements:
        L2: {ux: 7*P*h**3/(4*E*Iw) + 1.5*P*h/(G*Aw*5/6) - a*h**2*(1.5*X1 + 2*X2)/(E*Iw)}
      reactions:
        L0: {fx: -P, fy: -(X1 + X2), mz: 1.5*P*h - a*(X1 + X2)}
      end_forces: {lintel1: {i: {fy: -X1, mz: -a*X1}}, lintel2: {i: {fy: -X2}}}
      face_forces: {lintel1: {i: {mz: -X1*c/2}}}      # the moment that the lintel is designed for
