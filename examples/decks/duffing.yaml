# Mechanics: a damped, hardening spring, shaken by two tones for 19,000 periods.
Problem:
  Type: Equations
  Variables: [x, v]
  Initial State: [0, 0]
  Right-Hand Side:
    x: v
    v: -0.3*v - x - 0.2*x^3 + 0.5*cos(1.2*t) + 0.3*sin(0.731*t)
Time Step Control:
  Final Time: 1e5
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-8
