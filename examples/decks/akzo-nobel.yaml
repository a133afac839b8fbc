# Chemical engineering: two species react while carbon dioxide flows in. The last equation is an
# equilibrium, so the mass matrix is singular: a DAE of index 1.
# The Chemical Akzo Nobel problem of the Test Set for IVP Solvers (CWI Amsterdam and University of
# Bari).
Problem:
  Type: Equations
  Variables: [FLB, CO2, FLBT, ZHU, ZLA, FLB_ZHU]
  Initial State: [0.444, 0.00123, 0, 0.007, 0, 0.35999964]  # The last is Ks*FLB*ZHU.
  Parameters: {k1: 18.7, k2: 0.58, k3: 0.09, k4: 0.42, K: 34.4, Ks: 115.83,
               klA: 3.3, pressure: 0.9, Henry: 737}
  Definitions:
    r1: k1*FLB^4*CO2^0.5
    r2: k2*FLBT*ZHU
    r3: k2/K*FLB*ZLA
    r4: k3*FLB*ZHU^2
    r5: k4*FLB_ZHU^2*CO2^0.5
    inflow: klA*(pressure/Henry - CO2)
  Right-Hand Side:
    FLB: r2 - 2*r1 - r3 - r4
    CO2: inflow - r1/2 - r4 - r5/2
    FLBT: r1 - r2 + r3
    ZHU: r3 - r2 - 2*r4
    ZLA: r2 - r3 + r5
    FLB_ZHU: Ks*FLB*ZHU - FLB_ZHU
  Mass Matrix: 1 0 0 0 0 0;
               0 1 0 0 0 0;
               0 0 1 0 0 0;
               0 0 0 1 0 0;
               0 0 0 0 1 0;
               0 0 0 0 0 0
Time Step Control:
  Final Time: 180
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-12
