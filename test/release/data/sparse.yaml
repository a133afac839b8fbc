Problem:
  Type: Matrix Market
  Stiffness File: stiffness.mtx
  Mass File: mass.mtx
  Initial State File: start.mtx
  Load File: load.mtx
  Load Factor: 2 + cos(w*t)
  Parameters: {w: 2}
Time Step Control: {Final Time: 1, Number of Time Steps: 16}
Stepper: {Stepper Type: SDIRK 2 Stage 2nd order}
Hierarchy: {Levels: 2, Coarsening Ratio: 4}
Nonlinear Solver: {Strategy: Nonlinear Schur, Windows: None}
Linear Solver:
  Type: Belos
  Belos: {Solver Type: GMRES, Maximum Iterations: 50}
  Stratimikos: {Linear Solver Type: Belos}
Output:
  Output Time List: "0, 0.25, 1"
