ANONYMOUS:
  Problem:
    Type: "Equations"
    Initial State: ["amplitude", "0.5"]
    Parameters:
      amplitude: 1.0
      damping: 0.3
      stiffness: "2 + damping"
    Variables: ["x", "v"]
    Definitions: {}
    Right-Hand Side:
      x: "v"
      v: "push - damping*v - stiffness*sin(x)"
    Mass Matrix: ""
    Stiffness File: ""
    System File: ""
    Mass File: ""
    Initial State File: ""
    Load File: ""
    Load Factor: ""
    Observation File: ""
    Inputs:
      push:
        File: "ramp.npy"
        Column: ""
        Time Column: ""
        Time Unit: "seconds"
        Interpolation: "Linear"
        Extrapolation: "Hold"
    Outputs:
      energy: "v^2/2 - stiffness*cos(x)"
    Events:
      kick:
        When: ""
        Direction: "Either"
        Times: {}
        Every: 0.75
        Set:
          v: "v + damping"
        Stop: "false"
  Time Step Control:
    Initial Time: "Unset"
    Final Time: 2.0
    Number of Time Steps: 16
    Initial Time Step: "Unset"
    Time Points: {}
    Maximum Relative Error: "Unset"
    Maximum Absolute Error: "Unset"
    Maximum Time Step: "Automatic"
    Maximum Number of Time Steps: 10000000
  Stepper:
    Stepper Type: "Radau IIA"
    theta: 0.5
    Degree: 1
    Quadrature: "Radau"
    Stages: 2
    Order: 2
    Start Up Stepper Type: "Automatic"
    Initial Condition Consistency: "None"
    Tableau:
      A: ""
      b: ""
      c: ""
      bstar: ""
      order: "Automatic"
  Hierarchy:
    Levels: "Automatic"
    Coarsening Ratio: {}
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
  Tempus: {}
  Output:
    File: ""
    Output Index Interval: 8
    Output Time List: [0.5, 2.0]
    Plot File: ""
    Verbosity: "Medium"
  Response:
    Integrand: "x^2"
    Final: "damping*v^2"
    At Times: "t*x"
    Times: [0.5, 1.25]
  Sensitivity:
    Parameters: ["damping", "amplitude"]
    Method: "Automatic"
  Fit:
    File: ""
    Time Column: ""
    Time Unit: "seconds"
    Observed: {}
    Unknowns: {}
    Weights: {}
    Lower Bounds: {}
    Upper Bounds: {}
    ROL: {}
  Periodic:
    Period: "Unset"
    Multipliers: 4
    Maximum Iterations: 300
