# Meteorology: Lorenz's chaotic model of convection (1963).
Problem:
  Type: Equations
  Variables: [x, y, z]
  Initial State: [1, 1, 1]
  Parameters: {σ: 10, ρ: 28}
  Definitions:
    β: 8/3
  Right-Hand Side:
    x: σ*(y - x)
    y: x*(ρ - z) - y
    z: x*y - β*z
Time Step Control:
  Final Time: 10
  Number of Time Steps: 20000
Stepper:
  Stepper Type: RK Explicit 4 Stage
Nonlinear Solver:
  Strategy: Nonlinear Schur
