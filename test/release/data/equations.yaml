# Every operator and function, and a singular mass matrix. The user's names are the names of
# functions in other languages, which the release did not reserve.
Problem:
  Type: Equations
  Variables: [x, θ, z]
  Initial State: [0.5, 1, 1.5]
  Parameters: {k: 2, floor: 0.25, mod: 3}
  Definitions:
    circular: sin(x) + cos(pi*t)*tan(x/4) + asin(x/9) - acos(x/8) + atan(θ) + atan2(x, 2)
    hyperbolic: sinh(x/2) - cosh(θ/3) + tanh(z)
    sign: exp(-t) + log(2 + t) - log10(3 + t) + sqrt(1 + t) + abs(t - .3)
    powers: -x^2 + 2^t^2 - θ**2/mod + pow(1 + t, 1.5) + min(t, floor) - max(t, 1d-1)
    logic: "(t < 0.3) + 2*(t <= 0.5) - (t > 0.6 && t != 1) + (t >= 0.75 || t == 0.125 ? 0.5 : 0)"
  Right-Hand Side:
    θ: hyperbolic + powers - k*θ
    x: (circular + sign + logic)/4 - k*x
    z: x + θ - z
  Mass Matrix: 1 1/3 0; 0 2 0; 0 0 0
Time Step Control:
  Time Points: [0, 0.125, 0.25, 0.5, 0.625, 0.75, 1]
Stepper: {Stepper Type: Radau IIA, Stages: 2}
Nonlinear Solver: {Strategy: Sequential}
