# Every kind of event, and a pulse that only its switch times reveal.
Problem:
  Type: Equations
  Variables: [height, rise, a, b]
  Initial State: [1, 0, 1, 2]
  Parameters: {gap: 0.7}
  Right-Hand Side: {height: rise, rise: -9.81, a: -a, b: 1000*(t > 0.6 && t < 0.601)}
  Outputs: {energy: 9.81*height + rise^2/2}
  Events:
    bounce: {When: height, Direction: Falling, Set: {rise: -0.8*rise}}
    up: {When: height > 0.3, Direction: Rising}
    through: {When: height - 0.35}
    dose: {Every: gap, Set: {a: a + 1}}
    swap: {Times: [gap/2, 1.5], Set: {a: b, b: a}}
    never: {When: height - 5}
    end: {When: t^2 - 4, Stop: true}
Time Step Control: {Final Time: 3, Maximum Relative Error: 1e-10, Maximum Absolute Error: 1e-12}
Output:
  Output Time List: [0.25, 1, 1.75]
