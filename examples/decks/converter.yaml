# Electronics: the ripple of a synchronous buck converter at 100 kHz. From rest its filter rings
# for thousands of periods; this finds the one period that repeats.
Problem:
  Type: Equations
  Variables: [current, voltage]
  Initial State: [0, 0]
  Parameters: {duty: 0.42, inductance: 47e-6, load: 10}
  Definitions:
    source: 12*(t < duty*1e-5)
  Right-Hand Side:
    current: (source - 0.05*current - voltage)/inductance
    voltage: (current - voltage/load)/470e-6
Time Step Control: {Final Time: 1e-5}
Periodic: {Period: Time Span}
# The mean square of the current's ripple, and how it depends on the parameters.
Response: {Integrand: (current - voltage/load)^2/1e-5}
Sensitivity: {Parameters: [duty, inductance]}
