# A fixed-base portal under a roof load and wind, both raised until it collapses.
# It fails by the combined mechanism: hinges at both feet, at the leeward eave, and in the beam at x from the
# windward eave. Its work equation is
#     factor (W h + w L x / 2) = 2 Mc + (Mb + min(Mb, Mc)) L / (L - x)
# and the x that gives the least factor is the real one. The beam is one member: the hinge finds its own place.
title: Portal frame loaded to collapse
units: {force: kN, length: m}
parameters:
  L: 9
  h: 4
  w: 12                 # on the roof
  W: 45                 # wind at the eaves
  Mb: 172               # plastic moment of the beam
  Mc: 205               # and of the columns
  rest: L*(sqrt(Mb**2 + Mb*Mc*(1 + 2*W*h/(w*L**2))) - Mb)/Mc    # L - x
  x: L - rest
materials:
  steel: {E: 210 GPa}
sections:
  beam: {material: steel, A: 53.8 cm2, I: 8356 cm4, Mp: Mb}
  column: {material: steel, A: 86.8 cm2, I: 7763 cm4, Mp: Mc}
nodes: {A: [0, 0], B: [0, h], C: [L, h], D: [L, 0]}
members:
  AB: [A, B, column]
  BC: [B, C, beam]
  DC: [D, C, column]
supports: {A: fixed, D: fixed}
load_cases:
  roof: [{member: BC, wy: -w}]
  wind: [{node: B, fx: W}]
combinations:
  both: {roof: 1, wind: 1}
analyses:
  limit: {type: plastic, case: both}
  # The roof load is held, and the wind alone grows.
  push: {type: plastic, case: wind, constant: roof}
expect:
  analyses:
    limit:
      collapse_factor: (2*Mc + 2*Mb*L/rest)/(W*h + w*L*x/2)
      extremes: {BC: {Mz: {max: Mb, max_at: x, min: -Mb, min_at: L}}}
      reactions: {A: {mz: Mc}, D: {mz: Mc}}
    push:
      # Here the moment peaks in the beam at L - 2 sqrt(Mb/w) from the windward eave.
      collapse_factor: (2*Mc + L*sqrt(Mb*w) - w*L*(L - 2*sqrt(Mb/w))/2)/(W*h)
