Problem:
  Type: Equations
  Variables: [y, clock]
  Initial State: [1, 1]
  Right-Hand Side: {y: cos(t)*y, clock: 1}
Time Step Control:
  Final Time: 3
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-10
  Maximum Time Step: 0.5
  Maximum Number of Time Steps: 100000
Output:
  Output Time List: [2.5, 0.7, 3]
