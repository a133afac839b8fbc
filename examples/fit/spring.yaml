# Finds a spring's damping and stiffness from noisy positions, although the guess rings far too slowly.
#   python3 measure.py > spring.csv && timeschur spring.yaml
Problem:
  Type: Equations
  Variables: [x, v]
  Initial State: [0.8, 0]
  Parameters: {damping: 0.3, stiffness: 4.5}
  Right-Hand Side: {x: v, v: -damping*v - stiffness*x}
Time Step Control: {Final Time: 30}
Fit:
  File: spring.csv
  Observed: {position: x}
  Unknowns: [damping, stiffness, x]
  Lower Bounds: {damping: 0}
Output: {Plot File: spring.svg}
