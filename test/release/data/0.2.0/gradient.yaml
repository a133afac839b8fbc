Problem:
  Type: Equations
  Variables: [x, v]
  Initial State: [amplitude, 0.5]
  Parameters: {amplitude: 1, damping: 0.3, stiffness: 2 + damping}
  Inputs:
    push: {File: ramp.npy, Extrapolation: Hold}
  Right-Hand Side: {x: v, v: push - damping*v - stiffness*sin(x)}
  Outputs: {energy: v^2/2 - stiffness*cos(x)}
Time Step Control: {Final Time: 2, Number of Time Steps: 16}
Stepper: {Stepper Type: Radau IIA, Stages: 2}
Response: {Integrand: x^2, Final: damping*v^2, At Times: t*x, Times: [0.5, 1.25]}
Sensitivity: {Parameters: [damping, amplitude]}
Output: {Output Index Interval: 8}
