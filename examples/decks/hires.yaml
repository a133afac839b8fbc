# Plant physiology: Schäfer's model of how light drives growth, stiff, in 8 reactants.
# The problem HIRES of the Test Set for IVP Solvers (CWI Amsterdam and University of Bari).
Problem:
  Type: Equations
  Variables: [Pr, Pfr, PrX, PfrX, PrX2, PfrX2, PfrX2E, E]
  Initial State: [1, 0, 0, 0, 0, 0, 0, 0.0057]
  Parameters:
    k1: 1.71
    k2: 0.43
    k3: 8.32
    k4: 0.69
    k5: 0.035
    k6: 8.32
    kOn: 280
    kOff: 0.69
    kStar: 0.69
    source: 0.0007
  Definitions:
    binding: kOn*PfrX2*E
    release: (k2 + kOff + kStar)*PfrX2E
  Right-Hand Side:
    Pr: -k1*Pr + k2*Pfr + k6*PrX + source
    Pfr: k1*Pr - (k2 + k3)*Pfr
    PrX: -(k6 + k1)*PrX + k2*PfrX + k5*PrX2
    PfrX: k3*Pfr + k1*PrX - (k2 + k4)*PfrX
    PrX2: -(k5 + k1)*PrX2 + k2*(PfrX2 + PfrX2E)
    PfrX2: k4*PfrX + k1*PrX2 - k2*PfrX2 + kOff*PfrX2E - binding
    PfrX2E: binding - release
    E: release - binding
Time Step Control:
  Final Time: 321.8122
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-12
