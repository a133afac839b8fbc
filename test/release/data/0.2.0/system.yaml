Problem:
  Type: Matrix Market
  System File: a.mtx
  Mass File: ../mass.mtx
  Initial State: [1, 2, 3]
  Inputs:
    wave: {File: samples.csv, Time Column: 2}
  Load File: b.mtx.gz
  Load Factor: [2 + sin(t), wave]
  Observation File: c.mtx
  Outputs: {sum: y1 + u2}
Time Step Control: {Final Time: 1, Number of Time Steps: 16}
Stepper: {Stepper Type: Radau IIA, Stages: 2}
Nonlinear Solver: {Strategy: Nonlinear Schur}
Output: {Output Index Interval: 8}
