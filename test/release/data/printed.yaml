ANONYMOUS:
  Problem:
    Type: "Lotka-Volterra"
    Initial State: [10.0, 40.0]
    Parameters:
      alpha: 3.0
      beta: 0.2
      gamma: 2.0
      delta: 0.1
    Variables: []
    Definitions: {}
    Right-Hand Side: {}
    Mass Matrix: ""
    Stiffness File: ""
    Mass File: ""
    Initial State File: ""
    Load File: ""
    Load Factor: ""
  Time Step Control:
    Initial Time: "Unset"
    Final Time: 0.25
    Number of Time Steps: 5
    Initial Time Step: "Unset"
    Time Points: []
    Maximum Relative Error: "Unset"
    Maximum Absolute Error: "Unset"
    Maximum Time Step: "Automatic"
    Maximum Number of Time Steps: 10000000
  Stepper:
    Stepper Type: "Backward Euler"
    theta: 0.5
    Degree: 1
    Quadrature: "Radau"
    Stages: "Automatic"
    Order: 2
    Tableau:
      A: ""
      b: ""
      c: ""
      bstar: ""
      order: "Automatic"
  Hierarchy:
    Levels: "Automatic"
    Coarsening Ratio: []
    Coarsening: "Fixed"
    Ranks in Space: "Automatic"
  Nonlinear Solver:
    Strategy: "Automatic"
    Schur Level: 1
    Linearization: "Newton"
    Newton Switch: 100.0
    Stopping Test: "Weighted Update"
    Relative Tolerance: 1e-10
    Absolute Tolerance: 0.0
    Local Tolerance: 1e-09
    Maximum Iterations: 100
    Initial Guess: "Coarse"
    Windows: "Automatic"
    Maximum Window Steps: "Automatic"
    NOX: {}
  Linear Solver:
    Type: "Automatic"
    Model: "Nonlinear"
    Coarse Stepper: "Automatic"
    Stored Jacobians: "Automatic"
    Direct Memory: 1024.0
    Belos: {}
    Stratimikos: {}
  Output:
    File: ""
    Output Index Interval: 1
    Output Time List: []
    Plot File: ""
    Verbosity: "Medium"
