# A ball that keeps 80% of its upward speed at each bounce, until it hits a wall.
Problem:
  Type: Equations
  Variables: [distance, height, rise]
  Initial State: [0, 1, 0]
  Right-Hand Side: {distance: 2, height: rise, rise: -9.81}
  Outputs:
    energy: 9.81*height + rise^2/2
  Events:
    bounce: {When: height, Direction: Falling, Set: {rise: -0.8*rise}}
    wall: {When: distance > 6, Stop: true}
Time Step Control: {Final Time: 10}
