# Every choice of a table, the new functions, and constant expressions. No step ends on a jump.
Problem:
  Type: Equations
  Variables: [x, y]
  Initial State: [k/3, 2*pi]
  Parameters: {k: 8/3, span: 3*k/2}
  Inputs:
    level: {File: logger.csv, Time Unit: hours}
    held: {File: logger.csv, Column: flow, Time Unit: hours, Interpolation: Previous}
    bySecond: {File: logger.csv, Column: 3}
    byMinute: {File: logger.csv, Column: 3, Time Unit: minutes}
    byDay: {File: logger.csv, Column: 3, Time Unit: days, Extrapolation: Hold}
    wave: {File: samples.csv, Time Column: t, Interpolation: Cubic, Extrapolation: Periodic}
    ramp: {File: ramp.npy, Extrapolation: Hold}
  Right-Hand Side:
    x: level + held + ramp - k*x
    y: wave - x*y/4
  Mass Matrix: k/2 0; 0 1
  Outputs:
    units: bySecond + byMinute + byDay
    smooth: ln(y) + log1p(x) + expm1(-t) + erf(x) + min(x, y, 2) + max(x, y, 2)
    stepped: 9 + sign(t - 1.1) + floor(t + 0.1) + 2*ceil(t + 0.1) + heaviside(t - 2) + mod(-t, 1.3)
Time Step Control: {Final Time: span, Number of Time Steps: 16}
Stepper: {Stepper Type: SDIRK 2 Stage 2nd order}
Nonlinear Solver: {Strategy: Nonlinear Schur}
Output: {Output Index Interval: 4}
