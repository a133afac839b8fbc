# A named root, any letter case, numbers in the other accepted forms, and a last, shorter step.
ANONYMOUS:
  problem: {type: lotka-volterra, parameters: {beta: 2d-1}}
  TIME STEP CONTROL: {final time: "0,5", initial time step: 0.08}
  stepper:
    stepper type: general dirk
    tableau: {A: "1/4 0; 1/2 1/4", b: "1/2 1/2", c: "1/4 3/4", bstar: "1 0", order: 2}
  nonlinear solver:
    strategy: newton-schur
    maximum iterations: 1e2
    NOX: {Line Search: {Method: Backtrack}}
