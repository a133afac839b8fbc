# Electronics: a diode charges a capacitor that feeds an inductive load, for 5,000 periods.
Problem:
  Type: Equations
  Variables: [v, i]
  Initial State: [0, 0]
  Definitions:
    source: 5*sin(2*pi*1000*t)*(1 + 0.5*sin(2*pi*7*t))
    diode: 0.013*log(1 + exp(min((source - v - 0.6)/0.026, 600)))
  Right-Hand Side:
    v: (diode - i)/1e-5
    i: (v - 200*i)/1e-2
Time Step Control:
  Final Time: 5
  Maximum Relative Error: 1e-8
  Maximum Absolute Error: 1e-8
