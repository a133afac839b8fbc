# Power engineering: when and how often does a transformer overheat in 30 years of growing load?
# Time is in hours, and temperatures are in degrees Celsius. Both tables are synthetic.
Problem:
  Type: Equations
  Variables: [oil, winding]
  Initial State: [30, 35]
  Parameters: {growth: 0.014, year: 8766}
  Inputs:
    load: {File: transformer-load.csv, Time Unit: hours, Extrapolation: Periodic}
    air: {File: transformer-air.csv, Time Unit: hours}
  Definitions:
    current: load*exp(growth*t/year)
    # Relative to those at rated load. The resistance of copper rises with its temperature.
    losses: current^2*(235 + winding)/(235 + 98)
  Right-Hand Side:
    oil: (air + 12 + 43*losses - oil)/3
    winding: (oil + 23*losses - winding)/0.2
  Events:
    overheating: {When: winding > 120, Direction: Rising}
Time Step Control: {Final Time: 30*year, Maximum Relative Error: 1e-6}
