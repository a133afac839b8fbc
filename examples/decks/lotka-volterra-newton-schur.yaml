# The two-level Newton-Schur solver of Badia and Olm: 50 subdomains of 50 steps each, and Newton's
# method on the whole trajectory from a constant guess. The model keeps its default numbers.
TimeSchur:
  Problem:
    Type: Lotka-Volterra
  Time Step Control:
    Final Time: 3.0
    Number of Time Steps: 2500
  Stepper:
    Stepper Type: Backward Euler
  Hierarchy:
    Levels: 2
    Coarsening Ratio: 50
  Nonlinear Solver:
    Strategy: Newton-Schur
    Initial Guess: Constant
    Windows: None
