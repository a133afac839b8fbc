# Nonlinear and not autonomous, with steps long enough to tell the steppers apart.
Problem:
  Type: Equations
  Variables: [y]
  Initial State: [1]
  Right-Hand Side: {y: 1 + sin(3*t) - y^2/2}
Time Step Control: {Final Time: 4, Number of Time Steps: 8}
