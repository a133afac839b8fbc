# The algebraic variable starts from a wrong value.
Problem:
  Type: Equations
  Variables: [x, z]
  Initial State: [1, 5]
  Right-Hand Side: {x: -z, z: z + z^3 - 2*x}
  Mass Matrix: 1 0; 0 0
Time Step Control: {Final Time: 1, Number of Time Steps: 4}
Stepper: {Stepper Type: Backward Euler, Initial Condition Consistency: Consistent}
