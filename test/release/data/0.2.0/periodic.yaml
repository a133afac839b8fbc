Problem:
  Type: Equations
  Variables: [x, v]
  Initial State: [0, 0]
  Parameters: {damping: 0.4, force: 1}
  Right-Hand Side: {x: v, v: 0.5 + force*cos(pi*t) - damping*v - x - x^3/4}
Time Step Control: {Final Time: 2, Number of Time Steps: 32}
Stepper: {Stepper Type: Radau IIA, Stages: 3}
Periodic: {Period: Time Span, Multipliers: 2, Maximum Iterations: 100}
Response: {Integrand: v^2}
Sensitivity: {Parameters: [damping, force]}
Output: {Output Index Interval: 12}
