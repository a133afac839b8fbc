# Physiology: Hodgkin and Huxley's axon (1952) under 50 s of a varying current, in mV and ms.
Problem:
  Type: Equations
  Variables: [V, m, h, n]
  Initial State: [-65, 0.05, 0.6, 0.32]
  Definitions:
    current: 6 + 6*sin(0.21*t) + 3*sin(0.0537*t)
  Right-Hand Side:
    V: current - 120*m^3*h*(V - 50) - 36*n^4*(V + 77) - 0.3*(V + 54.387)
    m: 0.1*(V + 40)/(1 - exp(-(V + 40)/10))*(1 - m) - 4*exp(-(V + 65)/18)*m
    h: 0.07*exp(-(V + 65)/20)*(1 - h) - h/(1 + exp(-(V + 35)/10))
    n: 0.01*(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n
Time Step Control:
  Final Time: 5e4
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-8
