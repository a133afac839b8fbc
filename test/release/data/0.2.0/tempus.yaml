Problem:
  Type: Lotka-Volterra
Tempus:
  Integrator Name: Demo Integrator
  Demo Integrator:
    Integrator Type: Integrator Basic
    Stepper Name: Demo Stepper
    Time Step Control:
      Initial Time: 0.5
      Final Time: 2
      Initial Time Step: 0.03125
      Final Time Index: 32
      Output Time Interval: 0.25
      Time Step Control Strategy: {Strategy Type: Constant}
  Demo Stepper: {Stepper Type: EDIRK 2 Stage Theta Method, theta: 0.6}
