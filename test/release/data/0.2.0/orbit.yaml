Problem:
  Type: Equations
  Variables: [x, v]
  Initial State: [0.5, 0]
  Parameters: {mu: 0.5}
  Right-Hand Side: {x: v, v: mu*(1 - x^2)*v - x}
Time Step Control: {Final Time: 7, Maximum Relative Error: 1e-10, Maximum Absolute Error: 1e-10}
Periodic: {Period: Unknown}
Response: {Integrand: x^2}
Sensitivity: {Parameters: [mu]}
