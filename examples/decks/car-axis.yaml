# An axle on two springs, whose right wheel rolls over bumps: a DAE of index 3. The problem is from
# the Test Set for IVP Solvers (CWI Amsterdam and University of Bari).
Problem:
  Type: Equations
  Variables: [xl, yl, xr, yr, ul, vl, ur, vr, guide, axle]
  Initial State: [0, 0.5, 1, 0.5, -0.5, 0, -0.5, 0, 0, 0]
  Parameters: {m: 5e-4, rest: 0.5}
  Definitions:
    bump: 0.1*sin(10*t)
    reach: sqrt(1 - bump^2)
    left: rest/sqrt(xl^2 + yl^2) - 1
    right: rest/sqrt((xr - reach)^2 + (yr - bump)^2) - 1
  Right-Hand Side:
    xl: ul
    yl: vl
    xr: ur
    yr: vr
    ul: (left*xl + guide*reach + 2*axle*(xl - xr))/m
    vl: (left*yl + guide*bump + 2*axle*(yl - yr))/m - 1
    ur: (right*(xr - reach) - 2*axle*(xl - xr))/m
    vr: (right*(yr - bump) - 2*axle*(yl - yr))/m - 1
    guide: reach*xl + bump*yl
    axle: (xl - xr)^2 + (yl - yr)^2 - 1
  Mass Matrix: >-
    1 0 0 0 0 0 0 0 0 0;
    0 1 0 0 0 0 0 0 0 0;
    0 0 1 0 0 0 0 0 0 0;
    0 0 0 1 0 0 0 0 0 0;
    0 0 0 0 1 0 0 0 0 0;
    0 0 0 0 0 1 0 0 0 0;
    0 0 0 0 0 0 1 0 0 0;
    0 0 0 0 0 0 0 1 0 0;
    0 0 0 0 0 0 0 0 0 0;
    0 0 0 0 0 0 0 0 0 0
Time Step Control: {Final Time: 3}
