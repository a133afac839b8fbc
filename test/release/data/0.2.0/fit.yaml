# The measurements are synthetic, from k = 0.7, rest = 0.25 and x = 2, with errors of 1e-4.
Problem:
  Type: Equations
  Variables: [x]
  Initial State: [1.5]
  Parameters: {k: 0.5, rest: 0.1}
  Right-Hand Side: {x: k*(rest - x)}
Time Step Control: {Final Time: 4, Number of Time Steps: 16}
Stepper: {Stepper Type: Radau IIA, Stages: 3}
Fit:
  File: measured.csv
  Time Column: minute
  Observed: {amount: x, rate: k*(x - rest)}
  Unknowns: [k, rest, x]
  Weights: {amount: weight, rate: 4}
  Lower Bounds: {k: 0}
  Upper Bounds: {rest: 1}
  ROL: {Status Test: {Iteration Limit: 200}}
Output: {Output Index Interval: 8}
