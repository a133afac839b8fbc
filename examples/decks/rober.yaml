# Chemical kinetics: Robertson's autocatalytic reaction, very stiff, over 11 decades of time.
# The problem ROBER of the Test Set for IVP Solvers (CWI Amsterdam and University of Bari).
Problem:
  Type: Equations
  Variables: [A, B, C]
  Initial State: [1, 0, 0]
  Definitions:
    slow: 0.04*A        # A -> B
    fastest: 3e7*B^2    # B + B -> C + B
    fast: 1e4*B*C       # B + C -> A + C
  Right-Hand Side:
    A: fast - slow
    B: slow - fast - fastest
    C: fastest
Time Step Control:
  Final Time: 1e11
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-20  # B ends near 1e-13.
