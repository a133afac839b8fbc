# Electronics: Van der Pol's triode oscillator, with slow drifts between sudden jumps.
# The problem VDPOL of the Test Set for IVP Solvers (CWI Amsterdam and University of Bari).
Problem:
  Type: Equations
  Variables: [x, v]
  Initial State: [2, 0]
  Parameters:
    mu: 1000
  Right-Hand Side:
    x: v
    v: mu*(1 - x^2)*v - x
Time Step Control:
  Final Time: 2000
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-10
